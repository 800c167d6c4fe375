package io.rtdebug.agent.control;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.instrument.ProbeTable;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.lang.invoke.CallSite;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Takes what probes report. Nothing that goes wrong in here may reach the program. */
public final class Dispatcher extends Bridge {
    private final ProbeTable table;
    private final Attention attention;
    private final BreakpointIndex index;
    private final Gates gates;
    private final Stops stops;
    private final FramePositions positions;
    private final Output output;

    public Dispatcher(
            ProbeTable table,
            Attention attention,
            BreakpointIndex index,
            Gates gates,
            Stops stops,
            FramePositions positions,
            Output output) {
        this.table = table;
        this.attention = attention;
        this.index = index;
        this.gates = gates;
        this.stops = stops;
        this.positions = positions;
        this.output = output;
    }

    @Override
    protected boolean isWanted(int site) {
        attention.throwIfAborted();
        return table.interest(site) != 0 && !ThreadState.current().inside;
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
        boolean wasInside = state.inside;
        state.inside = true;
        ProbeFrame frame = null;
        try {
            if (!wasInside) {
                Site site = table.site(id);
                frame = spill == null ? null : new ProbeFrame(site, spill);
                handle(new Hit(site, frame, state, positions), state);
            }
        } catch (RuntimeException | LinkageError | VirtualMachineError failure) {
            report(failure);
        } finally {
            state.passed = null;
            state.conditionFailure = null;
            state.inside = wasInside;
        }
        state.changed = frame != null && frame.close() ? spill : null;
        return state.changed != null;
    }

    private void handle(Hit hit, ThreadState state) {
        state.passed = null;
        state.conditionFailure = null;
        if (hit.site.kind() == Site.Kind.RUN) {
            state.runOutcome = stops.areOn() ? outcome(pause(hit.stack(), List.of(), () -> true)) : outcome(null);
            return;
        }
        new BreakpointRunner(index, gates, stops, output).run(hit);
        if (hit.wantsStop() && stops.areOn()) {
            pause(hit.stack(), hit.reasons, hit::wantsStop);
        }
    }

    private @Nullable Resume pause(CallStack stack, List<Stop.Reason> reasons, BooleanSupplier stillWanted) {
        Resume resume = stops.pause(stack, reasons, stillWanted);
        if (!stops.areOn()) {
            gates.refresh();
        }
        return resume;
    }

    private static String outcome(@Nullable Resume resume) {
        return resume == null ? "DISABLED" : resume.name();
    }

    private void report(Throwable failure) {
        try {
            output.error("rtdebug failed at a probe, and the program goes on: " + failure);
            output.debug(Arrays.toString(failure.getStackTrace()));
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
        return gates.link(type, site);
    }

    @Override
    public String run() {
        ThreadState state = ThreadState.current();
        String outcome = state.runOutcome;
        state.runOutcome = null;
        if (outcome != null || state.inside || !stops.areOn()) {
            return outcome != null ? outcome : outcome(null);
        }
        // No probe came first: the caller was running before the agent, or came by reflection or a method reference.
        state.inside = true;
        try {
            CallStack stack = new CallStack(null, null, positions);
            String readOnly =
                    "note: " + positions.whyReadOnly(stack.frames().get(0).declaringClass());
            return outcome(pause(stack, List.of(new Stop.Message(readOnly)), () -> true));
        } catch (RuntimeException | LinkageError failure) {
            report(failure);
            return outcome(null);
        } finally {
            state.inside = false;
        }
    }
}
