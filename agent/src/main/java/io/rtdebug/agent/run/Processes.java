package io.rtdebug.agent.run;

import io.rtdebug.agent.output.Journal;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Starts the user's command and tracks the processes that it starts, so that they can be ended together. */
final class Processes {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    /** The tolerance when comparing start times, because Linux reports a process's start only to the second. */
    private static final Duration CLOCK_SLACK = Duration.ofSeconds(2);

    private static final int POLL_MILLIS = 50;

    private final Instant start;
    private final Process command;
    private final Journal journal;

    /**
     * The processes seen so far. They are remembered because, once a process has ended, its children are no longer
     * listed among the command's descendants.
     */
    private final Set<ProcessHandle> seen = ConcurrentHashMap.newKeySet();

    Processes(ProcessBuilder builder, Journal journal) throws IOException {
        this.journal = journal;
        start = Instant.now();
        command = builder.start();
    }

    Process command() {
        return command;
    }

    /** Waits for the command to end, and returns its exit status. */
    int await() throws InterruptedException {
        while (!command.waitFor(1, TimeUnit.SECONDS)) {
            noteDescendants();
        }
        return command.exitValue();
    }

    private void noteDescendants() {
        seen.removeIf(it -> !it.isAlive());
        try {
            command.descendants().forEach(seen::add);
        } catch (RuntimeException cannotBeListed) {
            // The JVMs are still known from the journal, the file in which each of them notes its process id.
        }
    }

    /** Returns the live JVMs that run the user's code, including those that a build daemon has started. */
    List<ProcessHandle> jvms() {
        List<ProcessHandle> jvms = new ArrayList<>();
        journal.read(Journal.Event.JOINED)
                .forEach((pid, time) -> ProcessHandle.of(Long.parseLong(pid))
                        .filter(it -> startedBetween(it, start, Instant.ofEpochMilli(Long.parseLong(time))))
                        .filter(Processes::isRunning)
                        .ifPresent(jvms::add));
        return jvms;
    }

    /**
     * Returns whether a process started in the given period. A process that started outside the period is an unrelated
     * one that has the same process id.
     */
    private static boolean startedBetween(ProcessHandle process, Instant from, Instant to) {
        return process.info()
                .startInstant()
                .filter(it -> it.isAfter(from.minus(CLOCK_SLACK)) && it.isBefore(to.plus(CLOCK_SLACK)))
                .isPresent();
    }

    // A process that has ended counts as alive until its parent reaps it, but its info() no longer gives a command.
    private static boolean isRunning(ProcessHandle process) {
        return process.isAlive() && process.info().command().isPresent();
    }

    /** Waits for the command to end, and returns false if it is still running after the given time. */
    boolean endsWithin(Duration time) throws InterruptedException {
        noteDescendants();
        return command.waitFor(time.toMillis(), TimeUnit.MILLISECONDS);
    }

    /**
     * Asks only the command itself to end, since it may have cleaning up to do. If it does not end in time, ends all
     * the processes.
     */
    void terminate() throws InterruptedException {
        noteDescendants();
        command.destroy();
        if (!endsWithin(PATIENCE)) {
            end();
        }
    }

    /** Asks every process to end, and kills those that remain after a while. */
    void end() throws InterruptedException {
        Set<ProcessHandle> asked = new HashSet<>();
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        noteDescendants();
        command.destroy();
        for (List<ProcessHandle> left = left(); command.isAlive() || !left.isEmpty(); left = left()) {
            if (System.nanoTime() - deadline > 0) {
                left.forEach(ProcessHandle::destroyForcibly);
                command.destroyForcibly().waitFor(1, TimeUnit.SECONDS);
                return;
            }
            left.stream().filter(asked::add).forEach(ProcessHandle::destroy);
            Thread.sleep(POLL_MILLIS);
        }
    }

    private List<ProcessHandle> left() {
        noteDescendants();
        seen.addAll(jvms());
        return seen.stream().filter(Processes::isRunning).toList();
    }
}
