package io.rtdebug.agent.control;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.instrument.ProbeTable;
import java.lang.invoke.CallSite;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes what probes report. Nothing that goes wrong in here may reach the program. */
final class Dispatcher extends Bridge {
    private final Control control;
    private final ProbeTable table;
    private final SiteInterest attention;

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
                : (interest & SiteInterest.BREAKPOINT) != 0
                        || (followed && (state.follows() || attention.followsEveryThread()));
    }

    @Override
    protected void marked(int site) {
        if (isWanted(site)) {
            ThreadState state = ThreadState.current();
            arrive(site, null, state);
            state.throwIfAsked();
        }
    }

    @Override
    protected boolean hit(Spill spill) {
        attention.throwIfAborted();
        ThreadState state = ThreadState.current();
        boolean changed = arrive(spill.site(), spill, state);
        if (changed) {
            // The locals are written back first.
            state.changed = spill;
            spill.throwWhenDone(state.takeToThrow());
        }
        state.throwIfAsked();
        return changed;
    }

    /** Whether a local was assigned. */
    private boolean arrive(int id, @Nullable Spill spill, ThreadState state) {
        ProbeFrame frame = spill == null || state.inside ? null : new ProbeFrame(table.site(id), spill, table);
        if (state.inside) {
            traceEvaluation(id, state);
        } else {
            inside(
                    state,
                    true,
                    () -> new HitHandler(control)
                            .handle(
                                    new Hit(table.site(id), frame, state, control),
                                    spill == null ? null : spill.subject()));
        }
        state.passed = null;
        state.conditionFailure = null;
        return frame != null && frame.close();
    }

    private void traceEvaluation(int id, ThreadState state) {
        if (state.tracesEvaluation && table.site(id).entersLine()) {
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
                        false,
                        () -> new HitHandler(control)
                                .exit(new Hit(table.site(id), null, state, control), value, threw));
            }
        }
    }

    @Override
    protected boolean endsHere(Leave leave) {
        return CallStack.height() <= leave.height();
    }

    @Override
    protected @Nullable Object leave(Spill spill) {
        Leave leave = (Leave) Objects.requireNonNull(spill.subject());
        try {
            Object value = leave.retries() ? EarlyExits.runAgain(table.site(spill.site()), spill) : leave.value();
            exited(value, spill.site(), false);
            return value;
        } catch (Throwable thrown) {
            exited(thrown, spill.site(), true);
            throw Bridge.<RuntimeException>rethrow(thrown);
        }
    }

    @Override
    protected boolean isTrapped(Throwable thrown) {
        ThreadState state = ThreadState.current();
        return !state.inside && control.traps().concern(state, thrown);
    }

    @Override
    protected void made(Throwable exception) {
        // Class loaders throw these all the time, to no one's interest.
        if (!(exception instanceof ClassNotFoundException) && isTrapped(exception)) {
            ThreadState state = ThreadState.current();
            inside(state, true, () -> new ThrowHandler(control, state, exception).atConstruction());
            state.throwIfAsked();
        }
    }

    @Override
    public void escaped(Throwable thrown, boolean endsThread) {
        if (!(thrown instanceof Leave) && isTrapped(thrown)) {
            ThreadState state = ThreadState.current();
            inside(state, false, () -> new ThrowHandler(control, state, thrown).afterEscape(endsThread));
        }
    }

    /** @param mayThrow whether the caller will throw what the user asks for */
    private void inside(ThreadState state, boolean mayThrow, Runnable work) {
        boolean wasInside = state.inside;
        state.inside = true;
        state.mayThrow = wasInside ? state.mayThrow : mayThrow;
        try {
            work.run();
        } catch (RuntimeException | LinkageError | VirtualMachineError failure) {
            report(failure);
        } finally {
            state.inside = wasInside;
        }
    }

    private void report(Throwable failure) {
        if (failure instanceof StackOverflowError) {
            // The program is about to hear so itself, and printing could overflow halfway through loading a class.
            return;
        }
        control.output.error("rtdebug failed at a probe, and the program goes on: " + failure);
        control.output.debug(Arrays.toString(failure.getStackTrace()));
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
    protected long pausedNanos() {
        return control.stops.pausedNanos();
    }

    @Override
    protected Runnable unlessPausedMeanwhile(Runnable timeout) {
        long before = pausedNanos();
        return () -> {
            if (pausedNanos() == before) {
                timeout.run();
            }
        };
    }

    /** The outcome that the probe before an API call has left, or else that of doing the work now. */
    private @Nullable Object api(Function<ApiCalls, @Nullable Object> work) {
        ThreadState state = ThreadState.current();
        if (state.apiOutcome == null) {
            inside(state, false, () -> state.apiOutcome = work.apply(new ApiCalls(control, state)));
        }
        Object outcome = state.apiOutcome;
        state.apiOutcome = null;
        return outcome;
    }

    @Override
    public String run() {
        boolean mayStop = !ThreadState.current().inside && control.stops.areOn();
        return api(calls -> mayStop ? calls.runWithoutProbe() : null) instanceof String outcome ? outcome : "DISABLED";
    }

    @Override
    public @Nullable Object[] evaluate(String java) {
        return api(calls -> calls.evaluate(java, calls.callers().frames().get(0))) instanceof Object[] outcome
                ? outcome
                : new Object[] {null, new IllegalStateException("rtdebug failed to evaluate " + java)};
    }

    @Override
    public Object enterScope(int levels) {
        return Objects.requireNonNullElse(api(calls -> calls.enterScope(levels)), this);
    }

    @Override
    public Object enterTest(Class<?> testClass) {
        return Objects.requireNonNullElse(api(calls -> calls.enter(new Traps.Scope(0, false, true), testClass)), this);
    }

    @Override
    public void leaveScope(@Nullable Object scope) {
        new ApiCalls(control, ThreadState.current()).leaveScope(scope);
    }
}
