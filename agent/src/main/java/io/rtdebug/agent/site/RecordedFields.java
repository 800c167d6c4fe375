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

/** Numbers the fields that recorded code writes, as its instructions name them. Holds no class. */
public final class RecordedFields {
    /** Given in place of a number when there are too many. */
    public static final int NONE = -1;

    private final WeakIdentityMap<ClassLoader, Map<String, Integer>> numbers = new WeakIdentityMap<>();
    private final List<Named> fields = new ArrayList<>();
    /** What code without recording may write: the names of fields, and {@link #ELEMENTS}. */
    private final Set<String> writtenUnseen = ConcurrentHashMap.newKeySet();

    private static final String ELEMENTS = "[]";

    /** @param owner the class that an instruction names, which may have inherited the field */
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

    /** For a method of a recorded class that runs without being recorded. */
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

    /** @param name null for the elements of arrays */
    public boolean mayBeWrittenUnseen(@Nullable String name) {
        return writtenUnseen.contains(name == null ? ELEMENTS : name);
    }
}
