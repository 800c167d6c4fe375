package io.rtdebug.agent.control;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.console.model.Daemons;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Stop;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Starts and ends steps. */
final class Stepper {
    private final Control control;
    private final StepProbes probes;
    private final Set<Step> active = ConcurrentHashMap.newKeySet();

    Stepper(Control control) {
        this.control = control;
        this.probes = new StepProbes(control);
    }

    /** On the paused thread, which is about to go on. */
    void begin(Stop.Stepping kind, CallStack stack, int level) {
        Step step = new Step(kind, stack, level, control);
        if (kind != Stop.Stepping.INTO && step.origins().stream().noneMatch(step::canStopIn)) {
            Class<?> type = stack.frames().get(level).declaringClass();
            throw new Refusal(
                    "this frame and its callers were entered without probes, so there is no line to stop at; start with include="
                            + type.getName());
        }
        ThreadState state = ThreadState.current();
        end(state);
        if (kind == Stop.Stepping.INTO) {
            probes.probeCallees(stack.frames().subList(level, stack.frames().size()));
            step.cleanUps.add(control.attention.followEverywhere(false));
        } else {
            step.cleanUps.add(control.attention.follow(step.origins().stream()
                    .filter(it -> !ClassOrigins.isJdk(it.declaringClass()))
                    .collect(Collectors.toMap(
                            it -> List.of(it.declaringClass(), it.methodName(), it.methodDescriptor()),
                            it -> it,
                            (a, b) -> a))
                    .values()
                    .stream()
                    .flatMap(it -> control.sitesOf(it).stream())
                    .toList()));
        }
        active.add(step);
        state.step = step;
    }

    /** New calls of the frame's method get full probes, until no thread is stepping. */
    void probeFully(Frame frame) {
        probes.probeMethodOf(frame);
    }

    void onExit(Step step, Exit exit) {
        if (step.afterExit(exit)) {
            return;
        }
        if (step.kind != Stop.Stepping.INTO) {
            end(exit.hit().thread);
            tidy();
        } else if (step.cleanUps.size() == 1) {
            // It may yet enter other code, as a pool's thread does; if the thread ends first, so does the step.
            Thread reaper = Daemons.create("step", () -> awaitDeath(step));
            step.cleanUps.add(reaper::interrupt);
            reaper.start();
        }
    }

    private void awaitDeath(Step step) {
        try {
            step.thread.join();
            tidy();
        } catch (InterruptedException stepEnded) {
            // There is nothing left to do.
        }
    }

    /** Ends the thread's step, if it has one. */
    void end(ThreadState state) {
        if (state.step != null) {
            end(state.step);
            state.step = null;
        }
    }

    private void end(Step step) {
        active.remove(step);
        step.cleanUps.forEach(Runnable::run);
    }

    /** Takes out the probes that stepping put in, if no thread is stepping. */
    void tidy() {
        active.stream()
                .filter(it -> !it.thread.isAlive() || !control.stops.areOn())
                .toList()
                .forEach(this::end);
        if (active.isEmpty()) {
            probes.release();
        }
    }
}
