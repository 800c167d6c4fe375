package io.rtdebug.agent.stop;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stop;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * A thread of the program that the debugger has stopped. Each instance stands for one stop, and is valid until the
 * thread resumes.
 */
public final class PausedThread implements Stop {
    private final Thread thread = Thread.currentThread();
    private final CallStack stack;
    private final List<Reason> reasons;
    private final List<Integer> breakpoints;
    private BooleanSupplier stillWanted;
    private boolean expectedBack;

    PausedThread(CallStack stack, List<Reason> reasons, List<Integer> breakpoints, BooleanSupplier stillWanted) {
        this.breakpoints = breakpoints;
        this.stack = stack;
        this.reasons = reasons;
        this.stillWanted = stillWanted;
    }

    @Override
    public Thread thread() {
        return thread;
    }

    @Override
    public List<Frame> frames() {
        return stack.frames();
    }

    @Override
    public List<Reason> reasons() {
        return reasons;
    }

    @Override
    public List<Integer> breakpoints() {
        return breakpoints;
    }

    public CallStack stack() {
        return stack;
    }

    /**
     * Makes the stop happen even if its cause, such as a breakpoint, is deleted while the thread waits for the console.
     */
    public void insist() {
        stillWanted = () -> true;
    }

    boolean isStillWanted() {
        return stillWanted.getAsBoolean();
    }

    /**
     * Notes that the thread will soon stop again, as after a step, so that the console is reserved for this thread for
     * a while.
     */
    public void expectBack() {
        expectedBack = true;
    }

    boolean isExpectedBack() {
        return expectedBack;
    }
}
