package io.rtdebug.agent.api;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeDispatcher;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.frame.StackReader;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Implements {@code RuntimeDebugger.run}, {@code eval} and {@code tryEval}. Just before each call of these methods, the
 * agent inserts a full probe: code that passes the caller's locals to the debugger and writes them back. The pausing or
 * evaluating is done in that probe, where the locals can be assigned. The API call itself then only collects the
 * result.
 */
public final class ApiCalls implements ProbeListener {
    private static final String DISABLED = "DISABLED";

    private final ProbeDispatcher dispatcher;
    private final StackReader stacks;
    private final FramePositions positions;
    private final Stops stops;
    private final LazyConsole console;

    /** The result that a probe has computed, kept until the API call that follows the probe collects it. */
    @SuppressWarnings("ThreadLocalUsage") // There is one ApiCalls in a JVM.
    private final ThreadLocal<@Nullable Object> result = new ThreadLocal<>();

    public ApiCalls(
            ProbeDispatcher dispatcher,
            StackReader stacks,
            FramePositions positions,
            Stops stops,
            LazyConsole console) {
        this.dispatcher = dispatcher;
        this.stacks = stacks;
        this.positions = positions;
        this.stops = stops;
        this.console = console;
    }

    @Override
    public void onHit(Hit hit) {
        if (hit.site().kind() == SiteKind.EVAL) {
            result.set(evaluate((String) hit.subject(), hit.frame()));
        } else if (hit.site().kind() == SiteKind.RUN) {
            result.set(stops.areOn() ? pause(hit.stack(), List.of()) : DISABLED);
        }
    }

    /** Implements {@code RuntimeDebugger.run}, and returns the name of an {@code ExitReason}. */
    public String run() {
        boolean mayStop = !ProgramThread.current().isInDebugger() && stops.areOn();
        return collect(() -> mayStop ? runWithoutProbe() : null) instanceof String reason ? reason : DISABLED;
    }

    /** Implements {@code RuntimeDebugger.tryEval}, and returns two elements: the value, and the exception or null. */
    public @Nullable Object[] evaluate(String java) {
        return collect(() -> evaluate(java, callers().frames().get(0))) instanceof Object[] outcome
                ? outcome
                : new Object[] {null, new IllegalStateException("rtdebug failed to evaluate " + java)};
    }

    /**
     * Returns the result that the probe has computed, or else computes it with {@code withoutProbe}. A caller has no
     * probe if it was running before the agent was loaded, or made the call by reflection or a method reference.
     */
    private @Nullable Object collect(Supplier<@Nullable Object> withoutProbe) {
        Object ready = result.get();
        result.remove();
        return ready != null ? ready : dispatcher.asDebugger(withoutProbe);
    }

    private String runWithoutProbe() {
        CallStack stack = callers();
        String note = "note: " + positions.whyReadOnly(stack.frames().get(0).declaringClass());
        return pause(stack, List.of(new Stop.Message(note)));
    }

    private String pause(CallStack stack, List<Stop.Reason> reasons) {
        Resume resume = stops.pause(stack, reasons);
        return resume == null ? DISABLED : resume.name();
    }

    private CallStack callers() {
        CallStack stack = stacks.readOnly();
        return stack.from(IntStream.range(0, stack.frames().size())
                .filter(i -> !ClassOrigins.isJdk(stack.frames().get(i).declaringClass()))
                .findFirst()
                .orElse(0));
    }

    private @Nullable Object[] evaluate(@Nullable String java, Frame frame) {
        Evaluator evaluator = console.get().evaluator();
        try {
            List<Unit> units = InputParser.parse(Objects.requireNonNullElse(java, "null"));
            if (units.size() == 1 && units.get(0).kind() == Unit.Kind.EXPRESSION) {
                return new Object[] {evaluator.value(units.get(0).text(), frame), null};
            }
            @Nullable Object[] outcome = new Object[2];
            evaluator.evaluate(
                    Objects.requireNonNull(java),
                    frame,
                    shown -> outcome[0] = shown instanceof Evaluator.Value it ? it.value() : null);
            return outcome;
        } catch (Refusal refusal) {
            return new Object[] {null, new IllegalArgumentException(refusal.getMessage())};
        } catch (Thrown thrown) {
            return new Object[] {null, thrown.exception()};
        }
    }
}
