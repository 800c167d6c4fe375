package io.rtdebug.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/** A running process to type at. Every wait has a deadline, and every failure shows the transcript. */
public final class Session implements AutoCloseable {
    public static final String PROMPT = "rtdebug> ";
    private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("rtdebug.patience", 120));
    private static final Pattern TERMINAL_CONTROLS = Pattern.compile("\\e\\[[0-9;?]*[A-Za-z]|\\e[=>]|\\e\\(B|\r");

    private final Process process;
    private final boolean onTerminal;
    private final StringBuilder printed = new StringBuilder();
    private boolean outputEnded;
    private int seen;
    private Duration patience = PATIENCE;

    private Session(Process process, boolean onTerminal) {
        this.process = process;
        this.onTerminal = onTerminal;
    }

    /** Starts the process with its stderr joined to its stdout. */
    public static Session start(ProcessBuilder builder) {
        return start(builder, false);
    }

    static Session start(ProcessBuilder builder, boolean onTerminal) {
        try {
            Session session = new Session(builder.redirectErrorStream(true).start(), onTerminal);
            Thread collector = new Thread(session::collectOutput, "session-output");
            collector.setDaemon(true);
            collector.start();
            return session;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Lengthens the timeouts, for tests that start a build tool, which may first have to download its plugins. */
    public Session allowingDownloads() {
        patience = PATIENCE.multipliedBy(5);
        return this;
    }

    /** Sends the keys as they are, without Enter. */
    public Session press(String keys) {
        try {
            process.getOutputStream().write(keys.getBytes(UTF_8));
            process.getOutputStream().flush();
        } catch (IOException exited) {
            // The process has exited. The next wait fails, with the transcript that says why.
        }
        return this;
    }

    public Session type(String line) {
        return press(line + (onTerminal ? "\r" : "\n"));
    }

    public Session endInput() {
        try {
            process.getOutputStream().close();
        } catch (IOException exited) {
            // The process has exited. The next wait fails, with the transcript that says why.
        }
        return this;
    }

    /** Waits for each text in turn to be printed. Each search starts where the previously awaited text ended. */
    public synchronized Session await(String... texts) {
        for (String text : texts) {
            waitUntil(() -> outputEnded || output().indexOf(text, seen) >= 0);
            int found = output().indexOf(text, seen);
            if (found < 0) {
                throw failure("never printed \"" + text + "\"");
            }
            seen = found + text.length();
        }
        return this;
    }

    /** Waits until the escape sequence appears anywhere in the output, even before text that was already awaited. */
    public synchronized Session awaitRaw(String sequence) {
        waitUntil(() -> outputEnded || rawOutput().contains(sequence));
        if (!rawOutput().contains(sequence)) {
            throw failure("never printed " + sequence.replace("\033", "ESC"));
        }
        return this;
    }

    public Session awaitPrompt() {
        return await(PROMPT);
    }

    /** Waits for a prompt. Returns false if the output ends first. */
    public synchronized boolean awaitPromptOrEnd() {
        if (!waitUntil(() -> outputEnded || output().indexOf(PROMPT, seen) >= 0)) {
            throw failure("neither prompted nor ended");
        }
        return output().indexOf(PROMPT, seen) >= 0;
    }

    /** Waits for the process to end with this status, and returns all that it printed. */
    public String awaitExit(int expectedStatus) {
        int status = awaitExit();
        if (status != expectedStatus) {
            throw failure("exit status " + status + ", not " + expectedStatus);
        }
        return output();
    }

    public int awaitExit() {
        try {
            if (!waitUntil(() -> outputEnded) || !process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
                throw failure("still running after " + PATIENCE.toSeconds() + " s");
            }
            return process.exitValue();
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns what has been printed so far. On a terminal, escape sequences are removed. */
    public synchronized String output() {
        return onTerminal ? TERMINAL_CONTROLS.matcher(printed).replaceAll("") : rawOutput();
    }

    /** Discards the output so far, which every later wait would otherwise scan again. */
    public synchronized Session forgetOutput() {
        printed.setLength(0);
        seen = 0;
        return this;
    }

    public synchronized String rawOutput() {
        return printed.toString();
    }

    public ProcessHandle process() {
        return process.toHandle();
    }

    public AssertionError failure(String fault) {
        return new AssertionError(fault + "\n--- transcript ---\n" + output() + "\n--- end ---");
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }

    private synchronized boolean waitUntil(BooleanSupplier condition) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!condition.getAsBoolean()) {
            long left = deadline - System.nanoTime();
            if (left <= 0) {
                return false;
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        }
        return true;
    }

    private void collectOutput() {
        char[] buffer = new char[8192];
        try (Reader output = process.inputReader(UTF_8)) {
            for (int count = output.read(buffer); count >= 0; count = output.read(buffer)) {
                synchronized (this) {
                    printed.append(buffer, 0, count);
                    notifyAll();
                }
            }
        } catch (IOException destroyed) {
            // A failed read counts as the end of the output.
        }
        synchronized (this) {
            outputEnded = true;
            notifyAll();
        }
    }
}
