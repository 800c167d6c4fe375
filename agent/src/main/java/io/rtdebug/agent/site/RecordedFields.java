package io.rtdebug.agent.site;

import io.rtdebug.agent.boot.bridge.HeapRecording;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.code.Instructions;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.console.jvm.WeakIdentityMap;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Gives a numeric id to each field that is written by recorded code, that is, code which logs what it does so that the
 * user can step backwards. A field is identified by the class name and field name in the instruction that writes it.
 * This table keeps no class from being unloaded.
 */
public final class RecordedFields {
    /** Returned in place of an id when there are too many fields. */
    public static final int NONE = -1;

    private static final Set<String> HANDLE_MAKERS = Set.of(
            "newUpdater",
            "findVarHandle",
            "findStaticVarHandle",
            "unreflectVarHandle",
            "findSetter",
            "findStaticSetter",
            "unreflectSetter",
            "objectFieldOffset",
            "staticFieldOffset");

    private final WeakIdentityMap<ClassLoader, Map<String, Integer>> numbers = new WeakIdentityMap<>();
    private final List<Named> fields = new ArrayList<>();
    /**
     * The names of the fields that recorded classes may write unrecorded: through a handle, or in too long a method.
     */
    private final Set<String> ofUnrecordable = ConcurrentHashMap.newKeySet();

    /** The names of the fields that are written by methods which were running when recording began. */
    private final Set<String> ofCallsUnderWay = ConcurrentHashMap.newKeySet();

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
        addWrittenFields(method, ofUnrecordable);
    }

    /**
     * Notes the fields that a method may open to writes without a field instruction: through a {@code VarHandle}, a
     * field updater, a method handle or {@code Unsafe}. Such a field is named by one of the method's string constants.
     */
    public void noteHandles(MethodCode method) {
        List<String> constants = new ArrayList<>();
        boolean makesAHandle = false;
        for (int index = 0; index < method.size(); index++) {
            if (method.instruction(index) instanceof LdcInsnNode load && load.cst instanceof String text) {
                constants.add(text);
            } else if (method.instruction(index) instanceof MethodInsnNode call) {
                makesAHandle |= HANDLE_MAKERS.contains(call.name);
            }
        }
        ofUnrecordable.addAll(makesAHandle ? constants : List.of());
    }

    /** Notes what a method may write in a call that keeps its unrecorded code, because it is running already. */
    public void noteUnderWay(MethodCode method) {
        addWrittenFields(method, ofCallsUnderWay);
    }

    private static void addWrittenFields(MethodCode method, Set<String> names) {
        for (int index = 0; index < method.size(); index++) {
            if (Instructions.isFieldWrite(method.instruction(index))) {
                names.add(((FieldInsnNode) method.instruction(index)).name);
            }
        }
    }

    public boolean isWrittenByUnrecordableCode(Field field) {
        return ofUnrecordable.contains(field.getName()) && !ClassOrigins.isJdk(field.getDeclaringClass());
    }

    /** Returns whether a recorded class has code that may write a field of this name without recording that. */
    public boolean mayBeWrittenUnseen(String name) {
        return ofUnrecordable.contains(name) || ofCallsUnderWay.contains(name);
    }
}
