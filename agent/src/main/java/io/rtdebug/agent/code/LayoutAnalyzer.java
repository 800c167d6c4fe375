package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Works out which variables a probe may read, and as what type it may write them. The variable table only names the slots.
 * A reference is written back as the type that the slot has in the verifier's state, so a probe leaves that state as it was.
 */
public final class LayoutAnalyzer {
    private final MethodCode code;
    private final boolean usesDeclaredTypes;
    private final boolean reusesThisSlot;

    // Runs of instructions have the same variables and types, and so share one layout.
    private @Nullable VariableLayout lastScope;
    private List<Object> lastTypes = List.of();
    private @Nullable VariableLayout last;

    /** @param usesDeclaredTypes for a method without frames, whose states have no types; if false, its references are read-only */
    public LayoutAnalyzer(MethodCode code, boolean usesDeclaredTypes) {
        this.code = code;
        this.usesDeclaredTypes = usesDeclaredTypes;
        reusesThisSlot = !code.isStatic() && MethodCode.storesTo(code.node(), 0);
    }

    public VariableLayout layout(int index, VerifierState state) {
        VariableLayout scope = code.scope(index);
        if (last == null || scope != lastScope || !state.locals().equals(lastTypes)) {
            lastScope = scope;
            lastTypes = state.locals();
            last = layout(scope, state);
        }
        return last;
    }

    private VariableLayout layout(VariableLayout scope, VerifierState state) {
        List<VariableLayout.Local> locals = new ArrayList<>();
        boolean hasThis = false;
        for (VariableLayout.Local local : scope.locals()) {
            boolean isThis = scope.hasThis() && local.slot() == 0;
            // Clojure clears the slot of this before a tail call, and a shrinker may put anything there.
            boolean isReplaced = isThis && reusesThisSlot && !code.owner().equals(state.local(0));
            if (!isReplaced && state.holds(local.slot(), Type.getType(local.descriptor()))) {
                hasThis |= isThis;
                String storedAs = isThis ? null : storedAs(local, state.local(local.slot()), scope.named());
                locals.add(new VariableLayout.Local(
                        local.name(), local.descriptor(), local.signature(), local.slot(), storedAs));
            }
        }
        return new VariableLayout(List.copyOf(locals), hasThis, scope.named());
    }

    private @Nullable String storedAs(VariableLayout.Local local, Object actual, boolean named) {
        if (!VerifierState.isObject(actual) || (actual == VerifierState.ANY_REFERENCE && usesDeclaredTypes && named)) {
            return local.descriptor();
        }

        return actual instanceof String name ? Type.getObjectType(name).getDescriptor() : null;
    }
}
