package io.rtdebug.console.terminal;

import io.rtdebug.console.plugin.Completions;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Where the console talks to the user. One thread reads at a time; any thread may print. */
public interface Terminal {
    /** Returns whether a person types here. If not, there is no colour, and lines are echoed as they are read. */
    boolean isInteractive();

    /** Returns whether ANSI colour codes may be printed. */
    boolean hasColour();

    /** Returns the width in columns, or a large number if lines do not wrap. */
    int width();

    /**
     * Prints text and a line break, above the line being typed if there is one. The text is printed as it is, so the
     * caller must already have escaped any unsafe control characters.
     */
    void println(String text);

    /**
     * Waits until no other JVM is using this terminal. It is called before {@link #acquire}.
     *
     * @param whoWaits says which thread is waiting and where; it is shown to the user if there is a wait
     * @param isWithdrawn tells whether to give up waiting
     * @return null if this JVM may now use the terminal; {@link Signal#END_OF_INPUT} if this JVM will never get the
     *     terminal; {@link Signal#WITHDRAWN} if the wait was given up
     */
    default @Nullable Signal awaitTurn(String whoWaits, BooleanSupplier isWithdrawn) {
        return null;
    }

    /**
     * Tells the other JVMs that share this terminal that the user does not want any thread to stop in the debugger
     * again.
     */
    default void endStops() {}

    /**
     * Takes the keyboard from the program for one stop, that is, for as long as a thread is paused at the prompt.
     *
     * @param interrupt is run, on another thread, for a Ctrl-C that comes while no line is being read
     */
    void acquire(Runnable interrupt);

    /** Gives the keyboard back to the program, with the terminal's settings as they were before {@link #acquire}. */
    void release();

    /** Reads one input, which has as many lines as {@link Editor#isUnfinished} asks for. */
    Input read(String prompt, Editor editor);

    /**
     * Replaces the prompt of the read that is under way, if this terminal can. It is called from another thread than
     * the reading thread.
     */
    default void changePrompt(String prompt) {}

    /**
     * Shows text one screen at a time, until the user is done. Returns false, having shown nothing, if this terminal
     * cannot page or the text needs no paging.
     */
    default boolean page(String text) {
        return false;
    }

    /**
     * The console's callbacks for the text being typed, such as completion and highlighting. They are called on the
     * reading thread.
     */
    interface Editor {
        /** How often a waiting read asks {@link #isWithdrawn}. */
        long WITHDRAWAL_POLL_MILLIS = 25;

        /** Returns whether the read is no longer wanted, and should end with {@link Signal#WITHDRAWN}. */
        default boolean isWithdrawn() {
            return false;
        }

        boolean isUnfinished(String input);

        Completions complete(String inputBeforeCursor);

        /** Returns the input with ANSI colour codes added. */
        default String highlight(String input) {
            return input;
        }

        /** Returns the earlier inputs, oldest first. */
        default List<String> history() {
            return List.of();
        }
    }

    /** The result of a read: typed text, or a {@link Signal}. */
    sealed interface Input {}

    /** The text that was typed, without its final line break. */
    record Typed(String text) implements Input {}

    /** A read that gave no text. */
    enum Signal implements Input {
        /** Ctrl-D on an empty line. */
        CONTINUE,
        /** Ctrl-C twice on an empty line. */
        INTERRUPT,
        /** The input is closed for good. */
        END_OF_INPUT,
        /** The read was given up, because {@link Editor#isWithdrawn} returned true. */
        WITHDRAWN
    }
}
