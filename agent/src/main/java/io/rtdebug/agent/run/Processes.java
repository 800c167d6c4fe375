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

/** The processes of a run, which are ended together. */
final class Processes {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    /** Linux tells a process's start only to the second. */
    private static final Duration CLOCK_SLACK = Duration.ofSeconds(2);

    private static final int POLL_MILLIS = 50;

    private final Instant start;
    private final Process command;
    private final Journal journal;

    /** Remembered, since the children of one that has ended are nobody's descendants. */
    private final Set<ProcessHandle> seen = ConcurrentHashMap.newKeySet();

    Processes(ProcessBuilder builder, Journal journal) throws IOException {
        this.journal = journal;
        start = Instant.now();
        command = builder.start();
    }

    Process command() {
        return command;
    }

    /** Gives the command's exit status. */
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
            // The JVMs are known from the journal all the same.
        }
    }

    /** Those that run the user's code, even if a daemon has started them. */
    List<ProcessHandle> jvms() {
        List<ProcessHandle> jvms = new ArrayList<>();
        journal.read(Journal.Event.JOINED)
                .forEach((pid, time) -> ProcessHandle.of(Long.parseLong(pid))
                        .filter(it -> startedBetween(it, start, Instant.ofEpochMilli(Long.parseLong(time))))
                        .filter(Processes::isRunning)
                        .ifPresent(jvms::add));
        return jvms;
    }

    /** A process id may have gone to another process since. */
    private static boolean startedBetween(ProcessHandle process, Instant from, Instant to) {
        return process.info()
                .startInstant()
                .filter(it -> it.isAfter(from.minus(CLOCK_SLACK)) && it.isBefore(to.plus(CLOCK_SLACK)))
                .isPresent();
    }

    // One that has ended counts as alive until its parent has noticed, but has no command.
    private static boolean isRunning(ProcessHandle process) {
        return process.isAlive() && process.info().command().isPresent();
    }

    /** False if the command is still running after that long. */
    boolean endsWithin(Duration time) throws InterruptedException {
        noteDescendants();
        return command.waitFor(time.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Asks only the command to end, which may have cleaning up to do; and all the others if it will not. */
    void terminate() throws InterruptedException {
        noteDescendants();
        command.destroy();
        if (!endsWithin(PATIENCE)) {
            end();
        }
    }

    /** Asks each to end, and after a while makes it. */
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
