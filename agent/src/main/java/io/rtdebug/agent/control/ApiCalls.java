package io.rtdebug.agent.control;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What {@code RuntimeDebugger}'s methods do. */
final class ApiCalls {
    private final Control control;
    private final ThreadState thread;

    ApiCalls(Control control, ThreadState thread) {
        this.control = control;
        this.thread = thread;
    }

    /** The work is done in the probe before the call, where locals can be written; the call just picks up the outcome. */
    void atProbe(Hit hit, @Nullable Object argument) {
        if (hit.site.kind() == Site.Kind.EVAL) {
            thread.apiOutcome = evaluate((String) argument, hit.frame());
        } else {
            thread.apiOutcome = control.stops.areOn() ? pause(hit.stack(), List.of()) : "DISABLED";
        }
    }

    /** For a caller that was running before the agent, or came by reflection or a method reference. */
    String runWithoutProbe() {
        CallStack stack = callers();
        return pause(
                stack,
                List.of(new Stop.Message("note: "
                        + control.positions().whyReadOnly(stack.frames().get(0).declaringClass()))));
    }

    private String pause(CallStack stack, List<Stop.Reason> reasons) {
        Resume resume = new PausedThread(stack, reasons, control).pause(() -> true);
        return resume == null ? "DISABLED" : resume.name();
    }

    CallStack callers() {
        CallStack stack = new CallStack(null, null, control.positions(), null);
        return stack.from(IntStream.range(0, stack.frames().size())
                .filter(i -> !ClassOrigins.isJdk(stack.frames().get(i).declaringClass()))
                .findFirst()
                .orElse(0));
    }

    /** The value, and what was thrown. */
    @Nullable
    Object[] evaluate(@Nullable String java, Frame frame) {
        Evaluator evaluator = control.output.console().evaluator();
        try {
            List<Unit> units = InputParser.parse(Objects.requireNonNullElse(java, "null"));
            if (units.size() == 1 && units.get(0).kind() == Unit.Kind.EXPRESSION) {
                return new Object[] {evaluator.value(units.get(0).text(), frame), null};
            }
            @Nullable Object[] outcome = new Object[2];
            evaluator.evaluate(
                    Objects.requireNonNull(java),
                    frame,
                    result -> outcome[0] = result instanceof Evaluator.Value it ? it.value() : null);
            return outcome;
        } catch (Refusal refusal) {
            return new Object[] {null, new IllegalArgumentException(refusal.getMessage())};
        } catch (Thrown thrown) {
            return new Object[] {null, thrown.exception()};
        }
    }

    /** @param levels negative for a block */
    Traps.Scope enterScope(int levels) {
        Class<?> caller = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(stack -> stack.<Class<?>>map(StackWalker.StackFrame::getDeclaringClass)
                        .filter(it -> !ClassOrigins.isDebugger(it) && !ClassOrigins.isJdk(it))
                        .findFirst())
                .orElse(null);
        return enter(
                new Traps.Scope(levels < 0 ? CallStack.height() : CallStack.height() - levels - 1, levels >= 0, false),
                caller);
    }

    Traps.Scope enter(Traps.Scope scope, @Nullable Class<?> user) {
        if (control.stops.areOn()) {
            control.traps().turnOn(user);
        }
        thread.scopes.push(scope);
        return scope;
    }

    /** @param scope null for the latest that was pushed */
    void leaveScope(@Nullable Object scope) {
        for (Iterator<Traps.Scope> next = thread.scopes.iterator(); next.hasNext(); ) {
            Traps.Scope open = next.next();
            if (scope == null ? open.pushed() : open == scope) {
                next.remove();
                return;
            }
        }
    }
}
