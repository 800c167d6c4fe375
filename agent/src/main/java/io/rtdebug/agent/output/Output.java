package io.rtdebug.agent.output;

import io.rtdebug.agent.boot.bridge.StackRoom;
import io.rtdebug.agent.config.Options;
import io.rtdebug.console.Console;
import io.rtdebug.console.render.Escapes;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Prints the agent's own messages to the user: notices, errors, and the lines of logs and traces. */
public final class Output {
    private final Options options;
    private final LazyConsole console;
    /**
     * Used in place of System.err, which the program may replace or lock. This stream is opened early, before the
     * program can install a SecurityManager.
     */
    private final OutputStream standardError = new FileOutputStream(FileDescriptor.err);

    private @Nullable OutputStream logFile;

    public Output(Options options, LazyConsole console) {
        this.options = options;
        this.console = console;
    }

    /** Tells the user something about the debugger. The text goes to standard error unless a prompt is open. */
    public void notice(String text) {
        say("rtdebug: " + text);
    }

    /** Warns that something was done, but not quite as the user would assume. */
    public void warning(String text) {
        say("warning: " + text);
    }

    /**
     * Tells the user how many hits (arrivals at a breakpoint or another place that reports to the debugger) were
     * skipped because their threads had almost no stack left. Those threads could not print a message themselves.
     */
    public void tellOfHitsPassedOver() {
        int count = StackRoom.takePassedOver();
        if (count > 0) {
            notice(count + (count == 1 ? " hit was" : " hits were")
                    + " passed over, on a thread that had almost no stack left");
        }
    }

    /** As {@link #notice}, but always prints on the console, among the commands and their results. */
    public void tell(String text) {
        console.get().print("rtdebug: " + text);
    }

    /**
     * Writes one line of text, produced by a log or a trace that the user has set, to the output file, or to the
     * console if the options name no file.
     */
    public void log(String text) {
        File file = options.output();
        if (file == null) {
            console.get().print(text);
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

    /** Prints what the agent itself is doing, if {@code RTDEBUG_DEBUG} is set. */
    public void debug(String text) {
        if (options.isDebug()) {
            toStandardError("rtdebug[debug]: " + text);
        }
    }

    private void say(String line) {
        Console open = console.ifOpen();
        if (open != null) {
            open.print(line);
        } else {
            toStandardError(line);
        }
    }

    private void toStandardError(String line) {
        try {
            standardError.write((Escapes.text(line) + System.lineSeparator()).getBytes(StandardCharsets.UTF_8));
        } catch (IOException closed) {
            // Standard error is closed, so there is nowhere left to report to.
        }
    }
}
