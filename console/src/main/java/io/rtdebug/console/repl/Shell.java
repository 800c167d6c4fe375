package io.rtdebug.console.repl;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Consumer;

/** Runs a shell command that the user has typed, with no terminal, and passes its output on line by line. */
public final class Shell {
    private static final int MAX_LINE = 10_000;
    private static final long DRAIN_MILLIS = 1000;

    private Shell() {}

    /** Runs the command and returns its exit status. Interrupting this thread ends the command. */
    public static int run(String command, String input, Consumer<String> lines) throws InterruptedException {
        List<String> shell =
                File.separatorChar == '\\' ? List.of("cmd", "/c", command) : List.of("/bin/sh", "-c", command);
        Process process;
        try {
            process = new ProcessBuilder(shell).redirectErrorStream(true).start();
        } catch (IOException e) {
            throw new Refusal("no shell can be started: " + e.getMessage());
        }
        Daemons.create("shell-in", () -> feed(process, input)).start();
        Thread reader = Daemons.create("shell-out", () -> drain(process, lines));
        reader.start();
        try {
            int status = process.waitFor();
            // Wait only briefly for the rest of the output, because a process that the command left running may hold
            // the output pipe open.
            reader.join(DRAIN_MILLIS);
            return status;
        } catch (InterruptedException e) {
            process.descendants().forEach(ProcessHandle::destroy);
            process.destroy();
            throw e;
        }
    }

    private static void feed(Process process, String input) {
        try (OutputStream in = process.getOutputStream()) {
            in.write(input.getBytes(StandardCharsets.UTF_8));
        } catch (IOException notRead) {
            // The command need not read its input.
        }
    }

    private static void drain(Process process, Consumer<String> lines) {
        StringBuilder line = new StringBuilder();
        try (Reader output = process.inputReader(StandardCharsets.UTF_8)) {
            for (int c = output.read(); c >= 0; c = output.read()) {
                if (c != '\n' && c != '\r') {
                    line.append((char) c);
                }
                if (c == '\n' || line.length() == MAX_LINE) {
                    lines.accept(line.toString());
                    line.setLength(0);
                }
            }
        } catch (IOException destroyed) {
            // Treat this as the end of the output.
        }
        if (!line.isEmpty()) {
            lines.accept(line.toString());
        }
    }
}
