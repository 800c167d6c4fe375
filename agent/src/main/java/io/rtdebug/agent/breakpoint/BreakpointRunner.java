package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.parse.LogTemplate;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.LazyValues;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Handles a thread's arrival at a breakpoint: tests the condition, counts the hit, and then prints a log message, runs
 * the breakpoint's Java statements (its action) or asks for a stop. Another {@link ProbeListener}, which is called
 * after this one, does the actual pausing.
 */
public final class BreakpointRunner implements ProbeListener {
    private final BreakpointIndex index;
    private final BreakpointTable table;
    private final Gates gates;
    private final Stops stops;
    private final LazyConsole console;
    private final Output output;

    public BreakpointRunner(
            BreakpointIndex index,
            BreakpointTable table,
            Gates gates,
            Stops stops,
            LazyConsole console,
            Output output) {
        this.index = index;
        this.table = table;
        this.gates = gates;
        this.stops = stops;
        this.console = console;
        this.output = output;
    }

    @Override
    public void onHit(Hit hit) {
        GateVerdict verdict = GateVerdict.take();
        for (Breakpoint breakpoint : index.at(hit.site().id())) {
            BoundCode code = BoundCode.of(breakpoint, hit.site());
            boolean forThisThread = breakpoint.onlyFor == null || breakpoint.onlyFor == Thread.currentThread();
            if (forThisThread
                    && breakpoint.isActive(stops)
                    && !code.isBroken()
                    && holds(breakpoint, code, hit, verdict)
                    && breakpoint.countHit()) {
                switch (breakpoint.spec.kind()) {
                    case LOG -> log(breakpoint, code, hit);
                    case ACTION -> act(breakpoint, code, hit);
                    default -> stop(breakpoint, hit);
                }
            }
        }
    }

    private void stop(Breakpoint breakpoint, Hit hit) {
        if (breakpoint.location instanceof Location.Field field && !hit.wantsStop()) {
            List<Variable> variables = hit.frame().variables();
            hit.reasons().add(new Stop.Message(field.className() + "." + field.field() + " is about to be written"));
            variables
                    .subList(variables.size() - 2, variables.size())
                    .forEach(it -> hit.reasons().add(new Stop.Value(it.name(), it.value())));
        }
        if (breakpoint.onlyFor == null) {
            hit.breakpoints().add(breakpoint.number);
        }
        boolean isLoad = breakpoint.location instanceof Location.Load;
        if (breakpoint.spec.kind() != BreakpointSpec.Kind.TBREAK
                && !(isLoad && !hit.site().methodName().equals("<clinit>"))) {
            hit.stopIf(() -> !breakpoint.deleted && breakpoint.enabled);
        } else if (!breakpoint.spent.getAndSet(true)) {
            hit.stop();
            table.remove(breakpoint);
        }
    }

    private void act(Breakpoint action, BoundCode code, Hit hit) {
        try {
            code.compiled(
                            action.spec.text(),
                            Snippet.Form.STATEMENTS,
                            hit.frame(),
                            console.get().evaluator())
                    .run(hit.frame());
        } catch (Refusal refusal) {
            // A frame that was running before the action was set is read-only, and may refuse an assignment that works
            // in later frames. So only a failure in a writable ("spilled") frame marks the action as broken.
            if (hit.isSpilled() ? code.markBroken(action) : action.countFailure()) {
                console.get().print("error: " + action.title() + " cannot run: " + refusal.getMessage());
            }
        } catch (Thrown thrown) {
            action.countFailure();
            console.get()
                    .print("exception: " + Exceptions.describe(thrown.exception()) + "\nin " + action.title()
                            + "; the program goes on");
        }
    }

    private boolean holds(Breakpoint breakpoint, BoundCode code, Hit hit, @Nullable GateVerdict verdict) {
        String condition = breakpoint.spec.condition();
        if (condition == null) {
            return true;
        }
        if (verdict != null && verdict.breakpoint() == breakpoint) {
            return verdict.failure() == null || failCondition(breakpoint, verdict.failure(), hit);
        }
        try {
            boolean isNew = code.compiledCondition() == null;
            Snippet snippet =
                    code.condition(condition, hit.frame(), console.get().evaluator());
            if (isNew) {
                gates.refresh(hit.site());
            }
            return Boolean.TRUE.equals(snippet.run(hit.frame()));
        } catch (Refusal refusal) {
            if (code.compiledCondition() != null) {
                return failCondition(breakpoint, refusal, hit);
            }
            if (code.markBroken(breakpoint)) {
                gates.refresh(hit.site());
                report(
                        "error: the condition of " + breakpoint.title() + " does not compile: " + refusal.getMessage()
                                + "\nIt will not stop here again; delete it and set it anew.",
                        hit);
            }
            return false;
        } catch (Thrown thrown) {
            return failCondition(breakpoint, thrown.exception(), hit);
        }
    }

    private boolean failCondition(Breakpoint breakpoint, Throwable failure, Hit hit) {
        if (breakpoint.countFailure()) {
            String what = failure instanceof Refusal
                    ? "error: " + failure.getMessage()
                    : "exception: " + Exceptions.describe(failure);
            report(
                    what + "\nin the condition of " + breakpoint.title() + ": " + breakpoint.spec.condition()
                            + "\nFrom now on a failure counts as false, and 'breakpoints' shows how many there were.",
                    hit);
        }
        return false;
    }

    private void report(String message, Hit hit) {
        if (stops.areOn()) {
            hit.stopBecause(new Stop.Message(message));
        } else {
            console.get().print(message);
        }
    }

    private void log(Breakpoint breakpoint, BoundCode code, Hit hit) {
        LogTemplate template = LogTemplate.parse(breakpoint.spec.text());
        StringBuilder line = new StringBuilder(template.texts().get(0));
        try {
            for (int i = 0; i < template.expressions().size(); i++) {
                line.append(valueText(template.expressions().get(i).strip(), code, hit.frame()));
                line.append(template.texts().get(i + 1));
            }
            output.log(line.toString());
        } catch (Refusal refusal) {
            if (code.markBroken(breakpoint)) {
                gates.refresh(hit.site());
                console.get()
                        .print("error: " + breakpoint.title() + " does not compile, and is off: "
                                + refusal.getMessage());
            }
        }
    }

    private String valueText(String expression, BoundCode code, Frame frame) {
        // An expression that is just a variable's name is read directly, without the compiler.
        for (Variable variable : frame.variables()) {
            if (variable.name().equals(expression)) {
                return variable.isAvailable() ? text(variable.value()) : "<unavailable>";
            }
        }
        Snippet snippet = code.compiled(
                expression, Snippet.Form.EXPRESSION, frame, console.get().evaluator());
        try {
            return text(snippet.run(frame));
        } catch (Refusal unavailable) {
            return "<unavailable>";
        } catch (Thrown thrown) {
            return "<exception: " + Exceptions.describe(thrown.exception()) + ">";
        }
    }

    private String text(@Nullable Object value) {
        if (value != null && LazyValues.mayLoad(value)) {
            return console.get().describe(value);
        }
        try {
            return value instanceof char[] chars ? String.valueOf(chars) : String.valueOf(value);
        } catch (Throwable failure) {
            return "<exception: " + Exceptions.describe(failure) + ">";
        }
    }
}
