package io.rtdebug.console.terminal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/**
 * The user's keyboard and screen. The console takes them over while a thread is stopped, and then gives them back to
 * the program.
 */
interface Device {
    /** Returns the terminal type, as in the {@code TERM} variable, or an empty string if it is not known. */
    String type();

    OutputStream output();

    /** Returns whether keys can be read as they are typed, rather than a line at a time. */
    boolean givesKeys();

    /**
     * Sets the terminal's mode, and starts reading keys.
     *
     * @param typed receives the keys, on another thread
     * @param resized is given the window's size now, and again whenever the size changes
     */
    void take(TtyModes.Mode mode, KeyBuffer typed, Runnable interrupt, Consumer<WindowSize> resized);

    /**
     * Stops reading. Once this returns, no more keys are read, and the terminal's modes are as they were before
     * {@link #take}.
     */
    void giveBack();

    default void print(String text) {
        try {
            output().write(text.getBytes(StandardCharsets.UTF_8));
            output().flush();
        } catch (IOException hungUp) {
            // The next read reports the hang-up, as the end of input.
        }
    }
}
