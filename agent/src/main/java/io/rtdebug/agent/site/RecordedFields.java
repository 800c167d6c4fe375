package io.rtdebug.agent.site;

import io.rtdebug.agent.boot.bridge.HeapRecording;
import io.rtdebug.agent.code.Instructions;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.console.jvm.WeakIdentityMap;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;

/**
 * Gives a numeric id to each field that is written by recorded code, that is, code which logs what it does so that the
 * user can step backwards. A field is identified by the class name and field name in the instruction that writes it.
 * This table keeps no class from being unloaded.
 */
public final class RecordedFields {
    /** Returned in place of an id when there are too many fields. */
    public static final int NONE = -1;

    private final WeakIdentityMap<ClassLoader, Map<String, Integer>> numbers = new WeakIdentityMap<>();
    private final List<Named> fields = new ArrayList<>();
    /**
     * The names of the fields that unrecorded methods may write, and {@link #ELEMENTS} if those methods may write to
     * arrays.
     */
    private final Set<String> writtenUnseen = ConcurrentHashMap.newKeySet();

    private static final String ELEMENTS = "[]";

    /**
     * A field as an instruction names it.
     *
     * @param owner the class that the instruction names, which may have inherited the field
     */
    public record Named(WeakReference<ClassLoader> loader, String owner, String name) {}

    public synchronized int number(ProbedClass user, FieldInsnNode write) {
        ClassLoader loader = Objects.requireNonNull(user.loader());
        Map<String, Integer> known = numbers.get(loader);
        if (known == null) {
            known = new HashMap<>();
            numbers.put(loader, known);
        }
        String key = write.owner + "." + write.name;
        if (!known.containsKey(key) && fields.size() < HeapRecording.MOST_FIELDS) {
            known.put(key, fields.size());
            fields.add(new Named(new WeakReference<>(loader), write.owner.replace('/', '.'), write.name));
        }
        return known.getOrDefault(key, NONE);
    }

    public synchronized Named named(int number) {
        return fields.get(number);
    }

    /** Notes what a method may write, when its class is recorded but the method itself cannot be. */
    public void noteUnrecorded(MethodCode method) {
        for (int index = 0; index < method.size(); index++) {
            AbstractInsnNode instruction = method.instruction(index);
            if (Instructions.isFieldWrite(instruction)) {
                writtenUnseen.add(((FieldInsnNode) instruction).name);
            } else if (Instructions.isArrayStore(instruction.getOpcode())) {
                writtenUnseen.add(ELEMENTS);
            }
        }
    }

    /**
     * Returns whether an unrecorded method of a recorded class may write a field.
     *
     * @param name the field's name, or null to ask about the elements of arrays
     */
    public boolean mayBeWrittenUnseen(@Nullable String name) {
        return writtenUnseen.contains(name == null ? ELEMENTS : name);
    }
}
