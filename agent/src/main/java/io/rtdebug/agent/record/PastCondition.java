package io.rtdebug.agent.record;

import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.render.Exceptions;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tests a breakpoint's condition at past moments. It is compiled once, so all the moments must be on the same line. */
final class PastCondition {
    private final Breakpoint breakpoint;
    private final Walk walk;
    private final Evaluator evaluator;
    private @Nullable Snippet compiled;
    private @Nullable Refusal compileError;

    /** The variables that the condition takes as parameters, or null if evaluating it needs a whole stack frame. */
    private @Nullable List<VariableLayout.Local> used;

    PastCondition(Breakpoint breakpoint, Walk walk, Evaluator evaluator) {
        this.breakpoint = breakpoint;
        this.walk = walk;
        this.evaluator = evaluator;
    }

    /**
     * Returns the hit at a position, or null if the record proves that the condition was false there. A condition that
     * throws or cannot be decided gives a hit with a note.
     */
    @Nullable
    PastHit test(Call call, long position, List<PastFrame.Extra> extras) {
        evaluator.cancellation().check();
        String java = breakpoint.spec.condition();
        Supplier<String> doubt = null;
        try {
            if (java != null) {
                Past.Reading result = evaluate(java, call, walk.timeline.heap.at(position), extras);
                if (result.isNow()) {
                    doubt = () -> undecided("it uses a value that the record has only as it is now");
                } else if (!Boolean.TRUE.equals(result.value())) {
                    return null;
                }
            }
        } catch (Thrown thrown) {
            doubt = () -> undecided("it threw " + Exceptions.describe(thrown.exception()));
        } catch (Refusal refusal) {
            doubt = () -> undecided(refusal.getMessage());
        }
        return new PastHit(position, breakpoint, extras, doubt);
    }

    private String undecided(@Nullable String why) {
        return "the condition of " + breakpoint.title() + " cannot be decided here: " + why;
    }

    private Past.Reading evaluate(String java, Call call, Past past, List<PastFrame.Extra> extras) throws Thrown {
        Snippet condition =
                compiled != null ? compiled : compile(java, new PastFrame(call, past, walk, extras), extras);
        @Nullable Object[] arguments = new Object[used == null ? 0 : used.size()];
        boolean isAtHand = used != null;
        for (int at = 0; used != null && at < arguments.length; at++) {
            arguments[at] = value(used.get(at), call, extras);
            isAtHand &= arguments[at] != Held.LOST;
        }
        return isAtHand ? condition.read(past, arguments) : condition.read(new PastFrame(call, past, walk, extras));
    }

    private static @Nullable Object value(VariableLayout.Local local, Call call, List<PastFrame.Extra> extras) {
        for (int at = 0; at < extras.size(); at++) {
            if (extras.get(at).name().equals(local.name())) {
                return extras.get(at).value();
            }
        }
        return call.value(local.slot(), local.descriptor());
    }

    private Snippet compile(String java, PastFrame frame, List<PastFrame.Extra> extras) {
        if (compileError != null) {
            throw compileError;
        }
        Snippet condition;
        try {
            condition = evaluator.compile(java, Snippet.Form.CONDITION, frame);
        } catch (Refusal refusal) {
            compileError = refusal;
            throw refusal;
        }
        List<VariableLayout.Local> found = condition.parameters().stream()
                .flatMap(name -> Stream.concat(
                                frame.scope().locals().stream(), extras.stream().map(PastFrame.Extra::local))
                        .filter(it -> it.name().equals(name)))
                .toList();
        used = condition.handle() != null
                        && found.size() == condition.parameters().size()
                ? found
                : null;
        compiled = condition;
        return condition;
    }
}
