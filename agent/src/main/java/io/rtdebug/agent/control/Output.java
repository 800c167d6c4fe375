package io.rtdebug.agent.control;

import io.rtdebug.agent.config.Options;
import io.rtdebug.console.Console;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.render.Escapes;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** The way to the user. The console is made on first use, so a run in which nothing happens loads none of it. */
public final class Output {
    private final Options options;
    private final Debuggee debuggee;
    private volatile @Nullable Console console;
    private @Nullable OutputStream logFile;

    public Output(Options options, Debuggee debuggee) {
        this.options = options;
        this.debuggee = debuggee;
    }

    synchronized Console console() {
        if (console == null) {
            console = new Console(options.console(), debuggee);
        }
        return console;
    }

    /** Tells the user something about the debugger. It goes to standard error unless a prompt is open. */
    public void notice(String text) {
        say("rtdebug: " + text);
    }

    /** As a notice, but part of the conversation at the console. */
    void tell(String text) {
        console().print("rtdebug: " + text);
    }

    /** A line of a log or a trace. */
    void log(String text) {
        File file = options.output();
        if (file == null) {
            console().print(text);
            return;
        }
        try {
            logFile(file).write((Escapes.text(text) + System.lineSeparator()).getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            error("cannot write to " + file + " (" + e.getMessage() + "): " + text);
        }
    }

    private synchronized OutputStream logFile(File file) throws IOException {
        if (logFile == null) {
            logFile = new FileOutputStream(file, true);
        }
        return logFile;
    }

    public void error(String text) {
        say("error: " + text);
    }

    /** What the agent itself is doing, for {@code RTDEBUG_DEBUG}. */
    public void debug(String text) {
        if (options.isDebug()) {
            toStandardError("rtdebug[debug]: " + text);
        }
    }

    private void say(String line) {
        Console open = console;
        if (open != null && open.isOpen()) {
            open.print(line);
        } else {
            toStandardError(line);
        }
    }

    // Not System.err, which the program may have replaced or locked.
    private static void toStandardError(String line) {
        try {
            StandardError.STREAM.write((Escapes.text(line) + System.lineSeparator()).getBytes(StandardCharsets.UTF_8));
        } catch (IOException closed) {
            // There is no one left to tell.
        }
    }

    private static final class StandardError {
        static final OutputStream STREAM = new FileOutputStream(FileDescriptor.err);
    }
}
