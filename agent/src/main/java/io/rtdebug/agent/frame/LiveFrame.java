package io.rtdebug.agent.frame;

import io.rtdebug.agent.instrument.Layout;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A frame that no full probe has spilled, read from the JVM's own slots when its variables are first asked for. */
public final class LiveFrame implements Frame {
    private final Activation activation;
    private final @Nullable Site site;
    private final @Nullable String callee;
    private final FramePositions positions;
    private @Nullable List<Variable> variables;
    private @Nullable Variable self;
    private boolean named = true;

    /**
     * @param site where the frame is, if a mark has told
     * @param callee the name of the method that it is calling, if known
     */
    LiveFrame(Activation activation, @Nullable Site site, @Nullable String callee, FramePositions positions) {
        this.activation = activation;
        this.site = site;
        this.callee = callee;
        this.positions = positions;
    }

    @Override
    public Class<?> declaringClass() {
        return activation.type();
    }

    @Override
    public String methodName() {
        return activation.methodName();
    }

    @Override
    public String methodDescriptor() {
        return site == null ? activation.descriptor() : site.methodDescriptor();
    }

    @Override
    public @Nullable String fileName() {
        return activation.fileName() != null ? activation.fileName() : positions.fileName(activation.type());
    }

    @Override
    public int line() {
        return site == null ? activation.line() : site.line();
    }

    @Override
    public @Nullable Variable self() {
        variables();
        return self;
    }

    @Override
    public boolean hasVariableNames() {
        variables();
        return named;
    }

    @Override
    public List<Variable> variables() {
        if (variables == null) {
            variables = read(site == null ? positions.ofCall(activation, callee) : positions.of(site));
        }
        return variables;
    }

    // Where the frame could be at several instructions, only what all of them agree on is shown.
    private List<Variable> read(List<FramePositions.Position> candidates) {
        List<Variable> found = new ArrayList<>();
        if (candidates.isEmpty()) {
            return found;
        }
        List<Layout> scopes =
                candidates.stream().map(at -> at.code().scope(at.index())).toList();
        List<SlotReader> readers = candidates.stream()
                .map(at -> new SlotReader(activation, at.code(), at.index()))
                .toList();
        boolean slotsKnown = candidates.stream().allMatch(at -> positions.slotsMatch(activation, at.code()));
        named = scopes.get(0).named();
        for (Layout.Local local : scopes.get(0).locals()) {
            if (scopes.stream()
                    .allMatch(scope ->
                            scope.locals().stream().anyMatch(it -> it.name().equals(local.name())))) {
                boolean readable = slotsKnown
                        && scopes.stream().allMatch(scope -> scope.locals().contains(local))
                        && readers.stream().allMatch(reader -> reader.read(local) != null);
                Variable variable = new Read(local, readable ? readers.get(0).read(local) : null);
                if (scopes.get(0).hasThis() && local.slot() == 0) {
                    self = variable;
                } else {
                    found.add(variable);
                }
            }
        }
        return found;
    }

    private final class Read extends LocalVariable {
        private final SlotReader.@Nullable Reading reading;

        Read(Layout.Local local, SlotReader.@Nullable Reading reading) {
            super(local);
            this.reading = reading;
        }

        @Override
        public boolean isAvailable() {
            return reading != null;
        }

        @Override
        public @Nullable Object value() {
            return Objects.requireNonNull(reading).value();
        }

        @Override
        public String whyReadOnly() {
            return positions.whyReadOnly(declaringClass());
        }

        @Override
        public void assign(@Nullable Object value) {
            throw new Refusal(whyReadOnly());
        }
    }
}
