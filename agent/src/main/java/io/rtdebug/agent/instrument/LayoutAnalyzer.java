package io.rtdebug.agent.instrument;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;

/** Works out which variables a probe may read, and as what type it may write them, and still pass the verifier. */
final class LayoutAnalyzer {
    private final MethodCode code;
    private final boolean fromJava;
    // Slot and declared type of each variable that some frame gives another type.
    private final Set<String> narrowed = new HashSet<>();

    // Runs of instructions have the same variables and types, and so share one layout.
    private @Nullable VariableLayout lastScope;
    private List<Object> lastTypes = List.of();
    private @Nullable VariableLayout last;

    LayoutAnalyzer(MethodCode code, @Nullable String fileName) {
        this.code = code;
        this.fromJava = fileName == null || fileName.endsWith(".java");
        int index = 0;
        for (AbstractInsnNode next : code.node().instructions) {
            if (next instanceof FrameNode frame) {
                noteNarrowed(new VerifierState(VerifierState.slots(frame.local), List.of()), index);
            }
            index += next.getOpcode() >= 0 ? 1 : 0;
        }
    }

    private void noteNarrowed(VerifierState state, int index) {
        for (VariableLayout.Local local : code.scope(index).locals()) {
            Object actual = state.local(local.slot());
            if (actual != Opcodes.TOP && !actual.equals(VerifierState.typeOf(Type.getType(local.descriptor())))) {
                narrowed.add(local.slot() + local.descriptor());
            }
        }
    }

    VariableLayout layout(int index, VerifierState state) {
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
            if (state.holds(local.slot(), Type.getType(local.descriptor()))) {
                boolean isThis = scope.hasThis() && local.slot() == 0;
                hasThis |= isThis;
                String storedAs = isThis ? null : storedAs(local, state.local(local.slot()), scope.named());
                locals.add(new VariableLayout.Local(
                        local.name(), local.descriptor(), local.signature(), local.slot(), storedAs));
            }
        }
        return new VariableLayout(List.copyOf(locals), hasThis, scope.named());
    }

    // javac's code relies on declared types alone. Other compilers, and tools that compute frames again, may rely on
    // the narrower type that the slot happens to have; and without names, an optimiser may have reused the slot.
    private @Nullable String storedAs(VariableLayout.Local local, Object actual, boolean named) {
        boolean isReference = VerifierState.typeOf(Type.getType(local.descriptor())) instanceof String;
        boolean declaredTypeServes =
                fromJava && named && (narrowed.isEmpty() || !narrowed.contains(local.slot() + local.descriptor()));
        if (!isReference || declaredTypeServes) {
            return local.descriptor();
        }
        return actual instanceof String name ? Type.getObjectType(name).getDescriptor() : null;
    }
}
