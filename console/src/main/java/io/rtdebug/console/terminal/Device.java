package io.rtdebug.console.terminal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/** A person's keyboard and screen, which the console takes for a stop and then gives back. */
interface Device {
    /** As in {@code TERM}; empty if it is not known. */
    String type();

    OutputStream output();

    /** Whether keys can be had as they are typed, rather than a line at a time. */
    boolean givesKeys();

    /**
     * Sets the mode, and starts to read.
     *
     * @param typed gets the keys, on another thread
     * @param resized hears the window's size now, and when it changes
     */
    void take(TtyModes.Mode mode, KeyBuffer typed, Runnable interrupt, Consumer<WindowSize> resized);

    /** Once this returns, nothing more is read and the modes are as they were found. */
    void giveBack();

    default void print(String text) {
        try {
            output().write(text.getBytes(StandardCharsets.UTF_8));
            output().flush();
        } catch (IOException hungUp) {
            // The next read reports it, as the end of input.
        }
    }
}
