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

/** What the agent says to the user unasked: notices, errors, and the lines of logs and traces. */
public final class Output {
    private final Options options;
    private final LazyConsole console;
    /** Not System.err, which the program may replace or lock; and opened now, before it can install a SecurityManager. */
    private final OutputStream standardError = new FileOutputStream(FileDescriptor.err);

    private @Nullable OutputStream logFile;

    public Output(Options options, LazyConsole console) {
        this.options = options;
        this.console = console;
    }

    /** Tells the user something about the debugger. It goes to standard error unless a prompt is open. */
    public void notice(String text) {
        say("rtdebug: " + text);
    }

    /** Something was done, but not quite as the user would assume. */
    public void warning(String text) {
        say("warning: " + text);
    }

    /** Says what had to go unsaid on threads that were nearly out of stack. */
    public void tellOfHitsPassedOver() {
        int count = StackRoom.takePassedOver();
        if (count > 0) {
            notice(count + (count == 1 ? " hit was" : " hits were")
                    + " passed over, on a thread that had almost no stack left");
        }
    }

    /** As a notice, but part of the conversation at the console. */
    public void tell(String text) {
        console.get().print("rtdebug: " + text);
    }

    /** A line of a log or a trace. */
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

    /** What the agent itself is doing, for {@code RTDEBUG_DEBUG}. */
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
            // There is no one left to tell.
        }
    }
}
