package io.rtdebug.agent.code;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** The variables of a class that was compiled without {@code -g}: its slots, until its source has given their names. */
public final class MissingVariables implements MethodCode.InferredVariables {
    private final byte[] bytes;
    private final GeneratedCode generated;
    private final Collection<MethodCode> methods;
    private final Supplier<@Nullable Collection<MethodCode>> twin;
    private volatile @Nullable Map<String, VariableTable> slots;
    private volatile @Nullable Map<String, VariableTable> names;

    /** By method. A running frame spills as it always did, so a method keeps the table that it was first probed with. */
    private final Map<String, VariableTable> probed = new ConcurrentHashMap<>();

    /** @param twin gives the methods as the class's source compiles with {@code -g}, or null if there is no such source */
    MissingVariables(
            byte[] bytes,
            GeneratedCode generated,
            Collection<MethodCode> methods,
            Supplier<@Nullable Collection<MethodCode>> twin) {
        this.bytes = bytes;
        this.generated = generated;
        this.methods = methods;
        this.twin = twin;
    }

    @Override
    public VariableTable of(String method) {
        Map<String, VariableTable> known = names;
        VariableTable named = known == null ? null : known.get(method);
        return named != null ? named : Objects.requireNonNull(slots().get(method));
    }

    @Override
    public VariableTable forProbes(String method) {
        probed.putIfAbsent(method, of(method));
        return Objects.requireNonNull(probed.get(method));
    }

    private Map<String, VariableTable> slots() {
        Map<String, VariableTable> known = slots;
        if (known == null) {
            known = new HashMap<>();
            ClassNode node = new ClassNode();
            new ClassReader(bytes).accept(node, ClassReader.EXPAND_FRAMES);
            for (MethodNode method : node.methods) {
                if (method.instructions.size() > 0) {
                    known.put(
                            method.name + method.desc,
                            SlotTable.of(new MethodCode(node.name, method, generated, null), node.version & 0xFFFF));
                }
            }
            slots = known;
        }
        return known;
    }

    /** Slow the first time, as it compiles the source. No lock is held meanwhile, so threads may both do that. */
    @Override
    public void findNames() {
        if (names != null) {
            return;
        }
        Map<String, VariableTable> found = new HashMap<>();
        Collection<MethodCode> named = twin.get();
        if (named != null) {
            for (MethodCode method : methods) {
                found.compute(method.key(), (key, none) -> NameRecovery.of(method, named));
            }
        }
        names = found;
    }

    public boolean hasFoundNames() {
        Map<String, VariableTable> known = names;
        return known != null && !known.isEmpty();
    }

    /** The class file, as if it had been compiled with these variables. */
    public byte[] classFile() {
        ClassNode node = new ClassNode();
        new ClassReader(bytes).accept(node, 0);
        for (MethodNode method : node.methods) {
            if (method.instructions.size() > 0) {
                of(method.name + method.desc).addTo(method);
            }
        }
        ClassWriter writer = new ClassWriter(0);
        node.accept(writer);
        return writer.toByteArray();
    }
}
