package io.rtdebug.agent.control;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Pauses threads, and gives them the console one at a time, in order of arrival. */
public final class Stops {
    /** How long the console waits for a thread that is taking a step, before others get it. */
    private static final long STEP_GRACE_NANOS = 1_000_000_000L;

    private final Output output;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition turnChanged = lock.newCondition();
    /** The first has the console, unless that is being kept for a stepping thread. */
    private final Deque<Stop> queue = new ArrayDeque<>();

    private @Nullable Thread keptFor;
    private long keptUntil;
    private long pausedSince;
    private long pausedBefore;
    private volatile @Nullable Runnable restart;
    private @Nullable Stop next;
    private volatile boolean on;

    Stops(Output output, boolean on) {
        this.output = output;
        this.on = on;
    }

    /** A prompt that is in no code. */
    private record Prompt(Thread thread, List<Frame> frames, List<Stop.Reason> reasons) implements Stop {}

    boolean areOn() {
        return on;
    }

    public void turnOff() {
        on = false;
    }

    /** A prompt that is in no code. */
    public void prompt(List<Stop.Reason> reasons) {
        ThreadState.current().inside = true;
        pause(new Prompt(Thread.currentThread(), List.of(), reasons), () -> true, () -> false);
    }

    /** Returns when the user lets the thread go on; null if it turned out that there was to be no stop. */
    @Nullable
    Resume pause(Stop stop, BooleanSupplier stillWanted, BooleanSupplier isStepping) {
        // The program's interrupt must neither end the console's reads nor be lost.
        boolean interrupted = Thread.interrupted();
        try {
            enter(stop);
            Resume resume = null;
            do {
                interrupted |= awaitTurn(stop);
                boolean wanted = on && (resume != null || stillWanted.getAsBoolean());
                resume = wanted ? output.console().interact(stop) : null;
            } while (resume == Resume.SWITCH_THREAD);
            if (restart != null) {
                turnOff();
                restart.run();
            }
            if (resume == Resume.QUIT || resume == Resume.END_OF_INPUT) {
                turnOff();
            }
            return resume;
        } finally {
            leave(stop, isStepping.getAsBoolean());
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private <T> T locked(Supplier<T> work) {
        lock.lock();
        try {
            return work.get();
        } finally {
            turnChanged.signalAll();
            lock.unlock();
        }
    }

    /** The one that has the console first. */
    public List<Stop> paused() {
        return locked(() -> List.copyOf(queue));
    }

    boolean isAnyPaused() {
        return !paused().isEmpty();
    }

    /** Runs once the terminal has been given back. */
    public void restartOnResume(Runnable action) {
        restart = action;
    }

    long pausedNanos() {
        return locked(() -> pausedBefore + (queue.isEmpty() ? 0 : System.nanoTime() - pausedSince + 1));
    }

    /** Puts a stop first, for when the current one has given way. */
    public void putFirst(Stop stop) {
        locked(() -> next = stop);
    }

    private void enter(Stop stop) {
        int ahead = locked(() -> {
            pausedSince = queue.isEmpty() ? System.nanoTime() : pausedSince;
            if (keptFor == stop.thread()) {
                keptFor = null;
                queue.addFirst(stop);
                return 0;
            }
            queue.addLast(stop);
            return queue.size() - (keptFor == null ? 1 : 0);
        });
        if (ahead > 0) {
            output.console().announce(stop, ahead);
        }
    }

    /** Whether the thread was interrupted meanwhile. */
    private boolean awaitTurn(Stop stop) {
        boolean interrupted = Thread.interrupted();
        lock.lock();
        try {
            if (next != null && queue.peek() == stop && queue.remove(next)) {
                queue.addFirst(next);
                next = null;
                turnChanged.signalAll();
            }
            while (queue.peek() != stop || (keptFor != null && System.nanoTime() < keptUntil)) {
                try {
                    turnChanged.awaitNanos(queue.peek() == stop ? keptUntil - System.nanoTime() : Long.MAX_VALUE);
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
            keptFor = null;
            return interrupted;
        } finally {
            lock.unlock();
        }
    }

    private void leave(Stop stop, boolean isStepping) {
        locked(() -> {
            keptFor = isStepping ? stop.thread() : keptFor;
            keptUntil = System.nanoTime() + STEP_GRACE_NANOS;
            pausedBefore += queue.size() == 1 ? System.nanoTime() - pausedSince : 0;
            return queue.removeIf(other -> other == stop);
        });
    }
}
