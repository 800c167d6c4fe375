package io.rtdebug.agent.patch;

import io.rtdebug.agent.boot.bridge.JdkRecording;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Patches the JDK's collections, string builders and atomics to record their own writes, so that they have a past like
 * the user's objects. {@code Field} is patched too, to report writes by reflection, {@code Locale} to report a new
 * default, and {@code System.gc}, to make the record let go of objects. The patches add no branch and no local
 * variable. This class runs during {@code premain}, so it uses no lambdas.
 */
public final class ContainerPatch implements ClassFileTransformer {
    /** The classes whose fields hold what is in a container. */
    private static final String STATE =
            "ArrayList ArrayList$SubList LinkedList LinkedList$Node ArrayDeque PriorityQueue"
                    + " Vector HashMap HashMap$Node HashMap$TreeNode LinkedHashMap LinkedHashMap$Entry HashSet"
                    + " TreeMap TreeMap$Entry TreeSet EnumMap RegularEnumSet JumboEnumSet IdentityHashMap Collections$SetFromMap"
                    + " concurrent/CopyOnWriteArrayList concurrent/ConcurrentHashMap concurrent/ConcurrentHashMap$Node"
                    + " concurrent/ConcurrentHashMap$TreeNode concurrent/ConcurrentHashMap$TreeBin"
                    + " concurrent/atomic/AtomicInteger concurrent/atomic/AtomicLong concurrent/atomic/AtomicBoolean"
                    + " concurrent/atomic/AtomicReference concurrent/atomic/Striped64";

    /** The other classes that write to those fields, or to a container's array. */
    private static final String WRITERS = "Arrays Arrays$ArrayList LinkedList$ListItr Vector$ListItr"
            + " EnumMap$EnumMapIterator EnumMap$EntryIterator$Entry RegularEnumSet$EnumSetIterator JumboEnumSet$EnumSetIterator"
            + " IdentityHashMap$IdentityHashMapIterator IdentityHashMap$EntryIterator$Entry"
            + " concurrent/atomic/AtomicIntegerArray concurrent/atomic/AtomicLongArray concurrent/atomic/AtomicReferenceArray";

    private static volatile boolean isInUse;

    private final Map<String, Class<?>> patched = new HashMap<>();
    private final Set<Class<?>> holders = new HashSet<>();
    private volatile boolean isOn;

    /** Loads the classes, since a class of the JDK cannot be patched safely while it is being loaded. */
    public ContainerPatch() {
        load(ContainerWrites.BUILDER, true);
        load(ContainerWrites.FIELD, false);
        load(ContainerWrites.SYSTEM, false);
        load(ContainerWrites.LOCALE, false);
        for (String name : STATE.split(" ", -1)) {
            load("java/util/" + name, true);
        }
        for (String name : WRITERS.split(" ", -1)) {
            load("java/util/" + name, false);
        }
    }

    private void load(String name, boolean holdsState) {
        try {
            Class<?> type = Class.forName(name.replace('/', '.'), false, null);
            patched.put(name, type);
            if (holdsState) {
                holders.add(type);
            }
        } catch (ClassNotFoundException otherJdk) {
            // What such a JDK keeps elsewhere is not recorded, and is shown as it is now.
        }
    }

    public boolean recordsFieldsOf(Class<?> type) {
        return holders.contains(type);
    }

    /** Turns the patches on or off, and returns the classes that must be retransformed for that to take effect. */
    public Collection<Class<?>> turn(boolean wanted) {
        boolean changes = isOn != wanted;
        isOn = wanted;
        isInUse = true;
        return changes ? patched.values() : List.of();
    }

    /**
     * Stops recording what the JDK does for the current thread, or starts again. Returns whether it was being recorded.
     * The debugger's work on a class that is being loaded would otherwise use up the ration for such events.
     */
    public static boolean follow(boolean isWanted) {
        return isInUse && JdkRecording.follow(isWanted);
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> loaded,
            @Nullable ProtectionDomain domain,
            byte[] bytes) {
        if (!isOn || loaded == null || name == null || patched.get(name) != loaded) {
            return null;
        }
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, 0);
        Set<String> wanted = ContainerWrites.methodsToPatch(name);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String method, String descriptor, String signature, String[] thrown) {
                        MethodVisitor out = super.visitMethod(access, method, descriptor, signature, thrown);
                        // ASM copies a method without parsing it if it is given the writer's own visitor.
                        return wanted.isEmpty() || wanted.contains(method)
                                ? new ContainerWrites(out, loaded, holders, access, method, descriptor)
                                : out;
                    }
                },
                0);
        return writer.toByteArray();
    }
}
