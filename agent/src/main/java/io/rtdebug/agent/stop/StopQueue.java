package io.rtdebug.agent.stop;

import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.model.Stop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides whose turn it is at the console: paused threads get the console one at a time, in order of arrival. The queue
 * also holds prompts: turns at the console that belong to no code of the program, and so have no stack frames.
 */
final class StopQueue {
    /**
     * How long the console is reserved for a thread that is taking a step, before other threads may have the console.
     */
    private static final long STEP_GRACE_NANOS = 1_000_000_000L;

    private static final long POLL_NANOS = 100_000_000L;

    // This is a lock rather than a monitor, because a virtual thread that waits on a monitor pins its carrier thread.
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    /** The waiting stops. The first stop has the console, unless the console is reserved for a stepping thread. */
    private final Deque<Stop> queue = new ArrayDeque<>();

    private @Nullable Thread keptFor;
    private long keptUntil;
    private @Nullable Stop next;
    private long arrivals;
    private int threadsPaused;

    private <T> T locked(Supplier<T> work) {
        lock.lock();
        try {
            return work.get();
        } finally {
            lock.unlock();
        }
    }

    List<Stop> all() {
        return locked(() -> List.copyOf(queue));
    }

    /** Returns how many times a thread of the program has paused so far. */
    long arrivals() {
        return locked(() -> arrivals);
    }

    /**
     * Makes the given stop the next to have the console. It moves to the front of the queue when the stop that now has
     * the console calls {@link #awaitTurn} again.
     */
    void putFirst(Stop stop) {
        locked(() -> next = stop);
    }

    /**
     * Returns whether the given thread has the console. If a thread stops again while it has the console, it has
     * stopped inside code that the user typed.
     */
    boolean isFirst(Thread thread) {
        return locked(() -> !queue.isEmpty() && queue.element().thread() == thread);
    }

    /** Adds a stop to the queue, and returns how many of the program's threads are ahead of it. */
    int enter(Stop stop) {
        return locked(() -> {
            if (keptFor != null
                    && (!keptFor.isAlive() || System.nanoTime() - keptUntil > 0)
                    && keptFor != stop.thread()) {
                keptFor = null;
            }
            int ahead = threadsPaused + (keptFor == null ? 0 : 1);
            if (!stop.frames().isEmpty()) {
                arrivals++;
                threadsPaused++;
            }
            changed.signalAll();
            if (keptFor != stop.thread() && !isFirst(stop.thread())) {
                queue.addLast(stop);
                return ahead;
            }
            keptFor = null;
            queue.addFirst(stop);
            return 0;
        });
    }

    /**
     * Waits until it is a stop's turn at the console. Returns false if the wait was given up.
     *
     * @param givesUp is polled several times a second, and returns true to give up the wait
     */
    boolean awaitTurn(Stop stop, BooleanSupplier givesUp) {
        while (!awaitTurnBriefly(stop)) {
            if (givesUp.getAsBoolean()) {
                return false;
            }
        }
        return true;
    }

    private boolean awaitTurnBriefly(Stop stop) {
        lock.lock();
        try {
            if (next != null && queue.peek() == stop && queue.remove(next)) {
                queue.addFirst(next);
                next = null;
                changed.signalAll();
            }
            for (long left = POLL_NANOS; left > 0 && !hasTurn(stop); ) {
                left = changed.awaitNanos(left);
            }
            boolean hasTurn = hasTurn(stop);
            keptFor = hasTurn ? null : keptFor;
            return hasTurn;
        } catch (InterruptedException theProgramsOwn) {
            Interrupts.setHeld(true);
            return false;
        } finally {
            lock.unlock();
        }
    }

    private boolean hasTurn(Stop stop) {
        return queue.peek() == stop && (keptFor == null || System.nanoTime() - keptUntil >= 0);
    }

    void leave(Stop stop, boolean isStepping) {
        locked(() -> {
            if (isStepping) {
                keptFor = stop.thread();
                keptUntil = System.nanoTime() + STEP_GRACE_NANOS;
            }
            next = next == stop ? null : next;
            threadsPaused -= stop.frames().isEmpty() ? 0 : 1;
            changed.signalAll();
            return queue.removeIf(other -> other == stop);
        });
    }

    /**
     * Waits until the queue has been empty for {@code millis}, or until the queue is empty and {@code pointless}
     * returns true.
     */
    void awaitQuiet(long millis, BooleanSupplier pointless) throws InterruptedException {
        lock.lockInterruptibly();
        try {
            boolean disturbed = true;
            while (disturbed) {
                while (!queue.isEmpty()) {
                    changed.await();
                }
                disturbed = !pointless.getAsBoolean() && changed.await(millis, TimeUnit.MILLISECONDS);
            }
        } finally {
            lock.unlock();
        }
    }

    void awaitArrivalAfter(long count) throws InterruptedException {
        lock.lockInterruptibly();
        try {
            while (arrivals == count) {
                changed.await();
            }
        } finally {
            lock.unlock();
        }
    }
}
