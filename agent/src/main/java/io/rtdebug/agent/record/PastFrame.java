package io.rtdebug.agent.record;

import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.frame.LocalVariable;
import io.rtdebug.agent.frame.SiteFrame;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Variable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A read-only stack frame that shows a recorded call as it was at a moment in the past. */
final class PastFrame extends SiteFrame {
    private final Call call;
    private final Past past;
    private final Walk walk;
    private final List<Extra> extras;
    private @Nullable List<Variable> all;
    private boolean hasThis;

    /** A variable that a stop adds to the frame's own: {@code $old}, {@code $new} or {@code $ex}. */
    record Extra(String name, String descriptor, @Nullable Object value) {
        VariableLayout.Local local() {
            return new VariableLayout.Local(name, descriptor, null, -1, null);
        }
    }

    /**
     * @param call must be frozen (immutable), unless this frame is discarded before the {@link Replay} that produced
     *     the call applies more events, which would change the call
     */
    PastFrame(Call call, Past past, Walk walk) {
        this(call, past, walk, List.of());
    }

    PastFrame(Call call, Past past, Walk walk, List<Extra> extras) {
        super(walk.site(call.lastSite()), walk.timeline.table);
        this.extras = extras;
        this.call = call;
        this.past = past;
        this.walk = walk;
    }

    Call call() {
        return call;
    }

    @Override
    public Past past() {
        return past;
    }

    @Override
    public @Nullable Variable self() {
        List<Variable> variables = all();
        return hasThis ? variables.get(0) : null;
    }

    @Override
    public List<Variable> variables() {
        List<Variable> variables = all();
        return variables.subList(hasThis ? 1 : 0, variables.size());
    }

    /**
     * Returns the variables that are in scope at the start of the frame's line. If this frame is not the innermost, the
     * variables have the values that they had when this frame called the next one.
     */
    VariableLayout scope() {
        MethodCode method = method();
        method.findNames();
        return method.scope(site.instruction());
    }

    private List<Variable> all() {
        if (all == null) {
            VariableLayout scope = scope();
            hasThis = scope.hasThis();
            all = new ArrayList<>();
            for (VariableLayout.Local local : scope.locals()) {
                Object recorded = call.value(local.slot(), local.descriptor());
                all.add(new Recorded(local, recorded != Held.LOST ? recorded : walk.unchangedSince(call, local)));
            }
            for (Extra extra : extras) {
                all.add(new Recorded(extra.local(), extra.value()));
            }
        }
        return all;
    }

    @Override
    public boolean hasVariableNames() {
        return scope().named();
    }

    private final class Recorded extends LocalVariable {
        private final @Nullable Object value;

        Recorded(VariableLayout.Local local, @Nullable Object value) {
            super(local);
            this.value = value;
        }

        @Override
        public int parameterIndex() {
            return method().parameterIn(local.slot());
        }

        @Override
        public boolean isAvailable() {
            return value != Held.LOST;
        }

        @Override
        public @Nullable Object value() {
            return value;
        }

        @Override
        public String whyReadOnly() {
            return Past.READ_ONLY;
        }

        @Override
        public String whyUnavailable() {
            return "the record no longer has it";
        }

        @Override
        public void assign(@Nullable Object newValue) {
            throw new Refusal(whyReadOnly());
        }
    }
}
