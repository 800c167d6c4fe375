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

/**
 * Supplies the variables of a class that was compiled without {@code -g}. They have names made up from their slots,
 * until {@link #findNames} recovers the real names from the source.
 */
public final class MissingVariables implements MethodCode.InferredVariables {
    private final byte[] bytes;
    private final GeneratedCode generated;
    private final Collection<MethodCode> methods;
    private final Supplier<@Nullable Collection<MethodCode>> twin;
    private volatile @Nullable Map<String, VariableTable> slots;
    private volatile @Nullable Map<String, VariableTable> names;

    /**
     * The table that each method had when it first got probes (the debugger's inserted code). The method keeps that
     * table, because a frame that is already running goes on reporting its variables through its old probes.
     */
    private final Map<String, VariableTable> probed = new ConcurrentHashMap<>();

    /**
     * @param twin supplies the class's methods as compiled from its source with {@code -g}, or null if there is no such
     *     source
     */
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

    /**
     * Recovers the variables' names from the source. The first call is slow, as it compiles the source. No lock is held
     * meanwhile, so two threads may both compile it.
     */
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

    /** Returns the class file with local variable tables added, holding the best names that are known so far. */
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
