package io.rtdebug.agent.frame;

import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.weave.MethodEnvelope;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.model.VersionedFrame;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A frame whose variables are read from the JVM's own local variable slots, when the variables are first asked for.
 * This class is used when no probe has copied out the frame's locals.
 *
 * <p>A <i>probe</i> is code that the agent inserts to call the debugger. A <i>mark</i> is a probe that reports only its
 * place, or <i>site</i>; a <i>full probe</i> also copies out the locals and writes them back; and a <i>trap</i> is a
 * probe in an exception handler.
 */
public final class LiveFrame implements Frame, VersionedFrame {
    private final Activation activation;
    private final @Nullable Site site;
    private final @Nullable String callee;
    private final FramePositions positions;
    private @Nullable List<Variable> variables;
    private @Nullable Variable self;
    private final @Nullable CallerWrites writes;
    private final int height;
    private boolean named = true;
    private boolean full;
    private boolean inCall;
    private boolean traps;
    private boolean lacksProbesHere;
    private boolean ended;
    private boolean hasAskedForNames;
    private List<FramePositions.Position> candidates = List.of();

    /**
     * Creates a frame without reading its variables yet.
     *
     * @param site the frame's position, if a mark has reported it
     * @param callee the name of the method that the frame is calling, if known
     * @param writes takes assignments to the frame's locals; null for the innermost frame, and for a read-only stack
     */
    LiveFrame(
            Activation activation,
            @Nullable Site site,
            @Nullable String callee,
            FramePositions positions,
            @Nullable CallerWrites writes,
            int height) {
        this.writes = writes;
        this.height = height;
        this.activation = activation;
        this.site = site;
        this.callee = callee;
        this.positions = positions;
    }

    /**
     * Returns whether a trap would catch an exception that reached this frame now. In a constructor, no trap catches
     * anything before {@code super(...)} has run.
     */
    public boolean hasTraps() {
        return hasFullProbes() && traps && (self != null || !methodName().equals("<init>"));
    }

    /** Returns the instructions at which this frame could be, in the given versions of its class. */
    public List<FramePositions.Position> positionsIn(List<ClassCode> versions) {
        return FramePositions.ofCall(activation, callee, versions);
    }

    @Override
    public @Nullable ProbedClass version() {
        return site != null ? site.owner() : positions.versionOf(activation, callee);
    }

    @Override
    public boolean isOutdated() {
        ProbedClass version = version();
        return version != null && positions.isOutdated(version);
    }

    void end() {
        ended = true;
    }

    /** Returns whether the frame was entered with probes of any kind, and so can report its next line. */
    public boolean hasProbes() {
        if (site != null || hasFullProbes()) {
            return true;
        }
        return positions.wasEverProbed(declaringClass())
                && candidates.stream().anyMatch(at -> positions.hasMarks(activation, at.code()));
    }

    public boolean hasFullProbes() {
        if (!positions.wasEverProbed(declaringClass())) {
            return false;
        }
        readOnce();
        return full;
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
        readOnce();
        return self;
    }

    @Override
    public boolean hasVariableNames() {
        variables();
        return named;
    }

    @Override
    public List<Variable> variables() {
        readOnce();
        if (!named && !hasAskedForNames) {
            hasAskedForNames = true;
            candidates.forEach(at -> at.code().findNames());
            variables = read();
        }
        return readOnce();
    }

    @Override
    public boolean hasNamesFromSource() {
        return hasVariableNames()
                && candidates.stream().anyMatch(at -> at.code().hasNamesFromSource());
    }

    /** Returns the variables under the names known so far, without compiling the source to recover missing names. */
    private List<Variable> readOnce() {
        if (variables == null) {
            candidates = site == null ? positions.ofCall(activation, callee) : positions.of(site);
            variables = read();
        }
        return variables;
    }

    // If the frame could be at several instructions, show only the variables and values on which all of them agree.
    private List<Variable> read() {
        List<Variable> found = new ArrayList<>();
        if (candidates.isEmpty()) {
            return found;
        }
        List<VariableLayout> scopes =
                candidates.stream().map(at -> at.code().scope(at.index())).toList();
        List<SlotReader> readers = candidates.stream()
                .map(at -> new SlotReader(activation, at.code(), at.index()))
                .toList();
        boolean slotsKnown = candidates.stream().allMatch(at -> positions.slotsMatch(activation, at.code()));
        named = scopes.get(0).named();
        full = candidates.stream().allMatch(at -> MethodEnvelope.hasEnvelope(at.code(), activation.slots().length));
        traps = candidates.stream().allMatch(at -> MethodEnvelope.hasTraps(at.code(), activation.slots().length));
        lacksProbesHere = candidates.stream()
                .anyMatch(at -> MethodEnvelope.isSparse(at.code(), activation.slots().length)
                        && (writes == null || !positions.isAssignableDuring(activation, at)));
        inCall = candidates.stream().allMatch(at -> FramePositions.calleeAt(at) != null);
        for (VariableLayout.Local local : scopes.get(0).locals()) {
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

        Read(VariableLayout.Local local, SlotReader.@Nullable Reading reading) {
            super(local);
            this.reading = reading;
        }

        @Override
        public int parameterIndex() {
            return candidates.get(0).code().parameterIn(local.slot());
        }

        @Override
        public boolean isAvailable() {
            return reading != null || pending().containsKey(name());
        }

        @Override
        public @Nullable Object value() {
            return pending().containsKey(name())
                    ? pending().get(name())
                    : Objects.requireNonNull(reading).value();
        }

        private Map<String, @Nullable Object> pending() {
            return writes == null ? Map.of() : writes.pending(height);
        }

        @Override
        public @Nullable String whyReadOnly() {
            if (ended) {
                return "the program has gone on from that frame";
            }
            if (lacksProbesHere) {
                return methodName() + " is so long that only the lines just after a breakpoint have full probes;"
                        + " set one where you want to assign, and 'retry'";
            }
            if (!full || writes == null) {
                return positions.whyReadOnly(declaringClass());
            }
            boolean typeIsSure = !SlotValues.isReference(descriptor())
                    || (named && String.valueOf(fileName()).endsWith(".java"));
            return inCall && typeIsSure
                    ? null
                    : "this frame is in the middle of a line; 'finish' returns to it, and it can be assigned there";
        }

        @Override
        public void assign(@Nullable Object value) {
            String why = whyReadOnly();
            if (why != null || writes == null) {
                throw new Refusal(String.valueOf(why));
            }
            ProbeFrame.checkStorable(
                    new VariableLayout.Local(name(), descriptor(), null, local.slot(), descriptor()),
                    value,
                    declaringClass());
            writes.add(height, LiveFrame.this, name(), value);
        }
    }
}
