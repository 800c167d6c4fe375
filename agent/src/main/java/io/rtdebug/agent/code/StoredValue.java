package io.rtdebug.agent.code;

import io.rtdebug.agent.classes.ClassHierarchy;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * The reference that one {@code astore} puts into a slot, until the next stack map frame. The verifier gives the slot
 * the exact type of the value, such as {@code ArrayList} in {@code List<String> names = new ArrayList<>()}. To let the
 * user assign another list, the debugger gives the slot a wider type that every use of the value accepts. The uses
 * decide that type, and never the local variable table, which a bytecode tool may have left wrong. Types in this class
 * are descriptors.
 */
final class StoredValue {
    static final String OBJECT = "Ljava/lang/Object;";

    // These three are not Java types, so a slot is never widened to any of them, or to an array of them.
    static final String NULL = "?null";
    static final String ANY_ARRAY = "[?any";
    static final String BYTES_OR_BOOLEANS = "[?bytes";

    private final String exact;
    private final @Nullable String declared;
    private final @Nullable Use source;
    private final Set<String> required = new LinkedHashSet<>();
    private String widened;

    /**
     * A placeholder for a stored value in the verifier's state. With a depth above 0, the stored value is an array, and
     * the placeholder stands for an element of that array: {@code a[i]} at depth 1, {@code a[i][j]} at depth 2, and so
     * on.
     */
    static final class Use {
        private final StoredValue value;
        private final int depth;

        private Use(StoredValue value, int depth) {
            this.value = value;
            this.depth = depth;
        }

        Use element() {
            return new Use(value, depth + 1);
        }

        /** Notes that the method's own bytecode makes the verifier check this value against the given type. */
        void require(String type) {
            value.required.add("[".repeat(depth) + type);
        }

        /** Notes the type that this value must have as the receiver of a field access or a method call. */
        void requireAsReceiver(String owner, String member, ClassHierarchy hierarchy) {
            boolean mayBeWidened = !value.exact.equals(value.declared);
            require(mayBeWidened && hierarchy.mayBeProtected(owner, member) ? exact() : descriptorOf(owner));
        }

        private String exact() {
            return value.exact.equals(NULL) ? NULL : value.exact.substring(depth);
        }

        /**
         * Returns the widened type as an entry of an ASM stack map frame. Call this after {@link StoredValue#widen}.
         */
        Object widened() {
            return value.widened.equals(NULL)
                    ? Opcodes.NULL
                    : VerifierState.typeOf(Type.getType(value.widened.substring(depth)));
        }
    }

    /**
     * @param stored a class's internal name, {@link Opcodes#NULL} or a {@link Use}
     * @param declared the type in the local variable table, if any. It is used only to skip needless work, and to
     *     suggest a type when the stored value is null
     */
    StoredValue(Object stored, @Nullable String declared) {
        this.declared = declared;
        source = stored instanceof Use use ? use : null;
        exact = source != null ? source.exact() : descriptorOf(stored);
        widened = exact;
    }

    /** Converts a reference entry of an ASM stack map frame to a descriptor. */
    static String descriptorOf(Object type) {
        return type instanceof String name ? Type.getObjectType(name).getDescriptor() : NULL;
    }

    Use use() {
        return new Use(this, 0);
    }

    /**
     * Chooses the widened type. Call this once all uses are known, and before widening the value that this value was
     * copied from.
     */
    void widen(ClassHierarchy hierarchy) {
        if (!exact.equals(declared) && !required.contains(exact)) {
            // Each required type is a candidate, since the verifier has accepted the value as that type. If the value
            // is null, which is assignable to any type, the declared type is a candidate too.
            List<String> candidates = new ArrayList<>(List.of(OBJECT));
            candidates.addAll(required);
            candidates.addAll(exact.equals(NULL) && declared != null ? List.of(declared) : List.of());
            widened = firstAcceptedByAll(candidates, hierarchy);
        }
        if (source != null) {
            source.require(widened);
        }
    }

    private String firstAcceptedByAll(List<String> candidates, ClassHierarchy hierarchy) {
        for (String candidate : candidates) {
            boolean isAccepted = candidate.length() > 1 && !candidate.contains("?");
            for (String type : required) {
                isAccepted = isAccepted && isAssignable(candidate, type, hierarchy);
            }
            if (isAccepted) {
                return candidate;
            }
        }
        return exact;
    }

    /** Returns true only if {@code type} is proved to be assignable to {@code target}. */
    static boolean isAssignable(String type, String target, ClassHierarchy hierarchy) {
        if (type.equals(target) || (target.equals(OBJECT) && type.length() > 1)) {
            return true;
        }
        if (type.startsWith("[") && target.startsWith("[")) {
            return target.equals(ANY_ARRAY)
                    || (target.equals(BYTES_OR_BOOLEANS) && (type.equals("[B") || type.equals("[Z")))
                    || isAssignable(type.substring(1), target.substring(1), hierarchy);
        }
        return type.startsWith("L")
                && target.startsWith("L")
                && !type.equals(OBJECT)
                && hierarchy.isSubtype(
                        Type.getType(type).getInternalName(),
                        Type.getType(target).getInternalName());
    }
}
