package io.rtdebug.console.terminal;

import io.rtdebug.console.plugin.Completions;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Where the console talks to the user. One thread reads at a time; any thread may print. */
public interface Terminal {
    /** Whether a person types here. If not, there is no colour, and lines are echoed as they are read. */
    boolean isInteractive();

    /** Whether ANSI colour may be printed. */
    boolean hasColour();

    /** Columns, or a large number where lines do not wrap. */
    int width();

    /** Prints text and a line break, above the line being typed if there is one. The caller has escaped the text. */
    void println(String text);

    /**
     * Waits until no other JVM has this terminal. Comes before {@link #acquire}.
     *
     * @param whoWaits what the user is told if there is a wait
     * @return null if the turn has come; {@link Signal#END_OF_INPUT} if it never will
     */
    default @Nullable Signal awaitTurn(String whoWaits, BooleanSupplier isWithdrawn) {
        return null;
    }

    /** Tells the other JVMs that share this terminal that the user wants no more stops. */
    default void endStops() {}

    /**
     * Takes the keyboard for one stop.
     *
     * @param interrupt run, on another thread, for a Ctrl-C that comes while no line is being read
     */
    void acquire(Runnable interrupt);

    /** Gives the keyboard back to the program, as it was found. */
    void release();

    /** Reads one input, which has as many lines as {@link Editor#isUnfinished} asks for. */
    Input read(String prompt, Editor editor);

    /** From another thread: replaces the prompt of the read that is under way, where that can be done. */
    default void changePrompt(String prompt) {}

    /** Shows text a screen at a time, until the user is done. False, having shown nothing, if it cannot or need not. */
    default boolean page(String text) {
        return false;
    }

    /** What the console knows of the text being typed. Called on the reading thread. */
    interface Editor {
        /** How often a waiting read asks {@link #isWithdrawn}. */
        long WITHDRAWAL_POLL_MILLIS = 25;

        /** Whether the read is no longer wanted, and should give {@link Signal#WITHDRAWN}. */
        default boolean isWithdrawn() {
            return false;
        }

        boolean isUnfinished(String input);

        Completions complete(String inputBeforeCursor);

        /** The input with ANSI colour in it. */
        default String highlight(String input) {
            return input;
        }

        /** Earlier inputs, oldest first. */
        default List<String> history() {
            return List.of();
        }
    }

    /** What came of a read. */
    sealed interface Input {}

    /** Text without its last line break. */
    record Typed(String text) implements Input {}

    /** A read that gave no text. */
    enum Signal implements Input {
        /** Ctrl-D on an empty line. */
        CONTINUE,
        /** Ctrl-C twice on an empty line. */
        INTERRUPT,
        /** The input is closed for good. */
        END_OF_INPUT,
        /** As {@link Editor#isWithdrawn} asked. */
        WITHDRAWN
    }
}
