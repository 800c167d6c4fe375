package io.rtdebug.agent.control;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A thread at a stop, and the ways in which it can be sent on. */
final class PausedThread implements Stop {
    private final Thread thread = Thread.currentThread();
    private final CallStack stack;
    private final List<Reason> reasons;
    private final Control control;

    PausedThread(CallStack stack, List<Reason> reasons, Control control) {
        this.stack = stack;
        this.reasons = reasons;
        this.control = control;
    }

    /** Waits for the console, and then for the user; null if it turned out that there was to be no stop. */
    @Nullable
    Resume pause(BooleanSupplier stillWanted) {
        if (!control.stops.areOn() || (stack.isEvaluating() && control.stops.isAnyPaused())) {
            return null;
        }
        ThreadState state = ThreadState.current();
        boolean wasStepping = state.step != null;
        Stepper stepper = control.followers().stepper();
        stepper.end(state);
        control.breakpoints.arrived(thread);
        state.stack = stack;
        try {
            return control.stops.pause(this, wasStepping ? () -> true : stillWanted, () -> state.step != null);
        } finally {
            state.stack = null;
            stepper.tidy();
            if (!control.stops.areOn()) {
                control.breakpoints.stopsAreOff();
            }
        }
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
    public void step(Stepping kind, int level) {
        if (stack.hasEnded()) {
            throw new Refusal("these frames have ended, so there is nothing to step through; 'continue' goes on");
        }
        control.followers().stepper().begin(kind, stack, level);
    }

    @Override
    public void checkLeave(int level) {
        new EarlyExits(control).checkLeave(stack, level, false);
    }

    @Override
    public void leave(int level, @Nullable Object value, boolean retries) {
        new EarlyExits(control).leave(stack, level, value, retries);
    }

    @Override
    public void raise(Throwable exception) {
        new EarlyExits(control).throwNow(stack, exception);
    }

    @Override
    public void runTo(Location location) {
        control.breakpoints.addGoal(location);
    }
}
