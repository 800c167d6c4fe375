package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Works out which variables a probe (code that the debugger inserts) may read at an instruction, and as what type it
 * may write them back. The local variable table is trusted only to name the slots. A reference is written back as the
 * type that the verifier has for its slot, so a probe leaves the verifier's state unchanged.
 */
public final class LayoutAnalyzer {
    private final MethodCode code;
    private final boolean usesDeclaredTypes;
    private final boolean reusesThisSlot;

    // Caches the last layout, since consecutive instructions usually have the same variables and types.
    private @Nullable VariableLayout lastScope;
    private List<Object> lastTypes = List.of();
    private @Nullable VariableLayout last;

    /**
     * @param usesDeclaredTypes matters only for a method without stack map frames, where the classes of references are
     *     unknown. If true, references are written back as their declared types; if false, they are read-only
     */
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
            // Slot 0 may no longer hold 'this': Clojure clears it before a tail call, and a bytecode shrinker may put
            // anything there.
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
