package io.rtdebug.agent.control;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.instrument.ProbeTable;
import io.rtdebug.agent.instrument.Site;
import java.lang.invoke.CallSite;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Takes what probes report. Nothing that goes wrong in here may reach the program. */
final class Dispatcher extends Bridge {
    private final Control control;
    private final ProbeTable table;
    private final Attention attention;

    private Dispatcher(Control control) {
        this.control = control;
        this.table = control.table;
        this.attention = control.attention;
    }

    static void install(Control control) {
        Bridge.install(new Dispatcher(control));
    }

    @Override
    protected boolean isWanted(int site) {
        attention.throwIfAborted();
        int interest = table.interest(site);
        boolean followed = attention.isFollowed(interest);
        if (interest == 0 && !followed) {
            return false;
        }
        ThreadState state = ThreadState.current();
        return state.inside
                ? state.tracesEvaluation
                : (interest & Attention.BREAKPOINT) != 0
                        || (followed && (state.follows() || attention.followsEveryThread()));
    }

    @Override
    protected void marked(int site) {
        if (isWanted(site)) {
            arrive(site, null);
        }
    }

    @Override
    protected boolean hit(Spill spill) {
        attention.throwIfAborted();
        return arrive(spill.site(), spill);
    }

    private boolean arrive(int id, @Nullable Spill spill) {
        ThreadState state = ThreadState.current();
        ProbeFrame frame = spill == null || state.inside ? null : new ProbeFrame(table.site(id), spill);
        if (state.inside) {
            traceEvaluation(id, state);
        } else {
            inside(
                    state,
                    () -> new HitHandler(control)
                            .handle(
                                    new Hit(table.site(id), frame, state, control),
                                    spill == null ? null : spill.subject()));
        }
        state.passed = null;
        state.conditionFailure = null;
        state.changed = frame != null && frame.close() ? spill : null;
        return state.changed != null;
    }

    private void traceEvaluation(int id, ThreadState state) {
        if (state.tracesEvaluation && table.site(id).kind() == Site.Kind.LINE) {
            state.tracesEvaluation = false;
            try {
                control.followers().tracer().printLine(table.site(id));
            } finally {
                state.tracesEvaluation = true;
            }
        }
    }

    @Override
    protected void exited(@Nullable Object value, int id, boolean threw) {
        if (attention.isFollowed(table.interest(id))) {
            ThreadState state = ThreadState.current();
            if (!state.inside && (state.follows() || attention.followsEveryThread())) {
                inside(
                        state,
                        () -> new HitHandler(control)
                                .exit(new Hit(table.site(id), null, state, control), value, threw));
            }
        }
    }

    @Override
    protected @Nullable Object leave(Spill spill) {
        return ((Leave) Objects.requireNonNull(spill.subject())).value();
    }

    private void inside(ThreadState state, Runnable work) {
        state.inside = true;
        try {
            work.run();
        } catch (RuntimeException | LinkageError | VirtualMachineError failure) {
            report(failure);
        } finally {
            state.inside = false;
        }
    }

    private void report(Throwable failure) {
        try {
            control.output.error("rtdebug failed at a probe, and the program goes on: " + failure);
            control.output.debug(Arrays.toString(failure.getStackTrace()));
        } catch (VirtualMachineError noRoomEvenForThat) {
            // The program is out of stack or memory, and is about to hear so itself.
        }
    }

    @Override
    protected Spill changedSpill() {
        ThreadState state = ThreadState.current();
        Spill spill = Objects.requireNonNull(state.changed);
        state.changed = null;
        return spill;
    }

    @Override
    protected CallSite linkGate(MethodType type, int site) {
        return control.gates().link(type, site);
    }

    @Override
    public String run() {
        ThreadState state = ThreadState.current();
        if (state.runOutcome == null && !state.inside && control.stops.areOn()) {
            inside(state, () -> new HitHandler(control).runWithoutProbe(state));
        }
        String outcome = state.runOutcome;
        state.runOutcome = null;
        return outcome == null ? "DISABLED" : outcome;
    }
}
