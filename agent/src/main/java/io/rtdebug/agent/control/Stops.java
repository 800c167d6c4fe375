package io.rtdebug.agent.control;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Pauses threads, and gives them the console one at a time, in order of arrival. */
public final class Stops {
    private final Output output;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition turnChanged = lock.newCondition();
    private final Deque<Paused> queue = new ArrayDeque<>();
    private volatile boolean on;

    public Stops(Output output, boolean on) {
        this.output = output;
        this.on = on;
    }

    private record Paused(Thread thread, List<Frame> frames, List<Stop.Reason> reasons) implements Stop {}

    boolean areOn() {
        return on;
    }

    public void turnOff() {
        on = false;
    }

    /** Returns when the user lets the thread go on; null if it turned out that there was to be no stop. */
    @Nullable
    Resume pause(CallStack stack, List<Stop.Reason> reasons, BooleanSupplier stillWanted) {
        if (!on || (stack.isEvaluating() && isAnyPaused())) {
            return null;
        }
        return pause(new Paused(Thread.currentThread(), stack.frames(), reasons), stillWanted);
    }

    /** A prompt that is in no code. */
    public void prompt(List<Stop.Reason> reasons) {
        ThreadState.current().inside = true;
        pause(new Paused(Thread.currentThread(), List.of(), reasons), () -> true);
    }

    private @Nullable Resume pause(Paused paused, BooleanSupplier stillWanted) {
        // The program's interrupt must neither end the console's reads nor be lost.
        boolean interrupted = Thread.interrupted();
        try {
            awaitTurn(paused);
            interrupted |= Thread.interrupted();
            return on && stillWanted.getAsBoolean() ? interact(paused) : null;
        } finally {
            leave(paused);
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private Resume interact(Paused paused) {
        Resume resume = output.console().interact(paused);
        if (resume == Resume.QUIT || resume == Resume.END_OF_INPUT) {
            turnOff();
        }
        return resume;
    }

    boolean isAnyPaused() {
        lock.lock();
        try {
            return !queue.isEmpty();
        } finally {
            lock.unlock();
        }
    }

    private void awaitTurn(Paused paused) {
        lock.lock();
        try {
            queue.add(paused);
            if (queue.size() > 1) {
                output.console().announce(paused, queue.size() - 1);
            }
            while (queue.peek() != paused) {
                turnChanged.awaitUninterruptibly();
            }
        } finally {
            lock.unlock();
        }
    }

    private void leave(Paused paused) {
        lock.lock();
        try {
            queue.removeIf(other -> other == paused);
            turnChanged.signalAll();
        } finally {
            lock.unlock();
        }
    }
}
