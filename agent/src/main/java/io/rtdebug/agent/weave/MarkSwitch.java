package io.rtdebug.agent.weave;

import io.rtdebug.agent.boot.bridge.Marks;
import io.rtdebug.agent.classes.BridgeClasses;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodNode;

/**
 * Wakes the {@link Marks} and puts them to sleep, by redefining their class. That takes some milliseconds and throws
 * compiled code away, so it is done only for a real change.
 */
public final class MarkSwitch {
    /** Each mark is compiled with the whole list of sites, so a long one would keep the JIT busy. */
    public static final int MOST_LISTED = 32;

    private final Instrumentation instrumentation;

    /** The sites that reach the bridge; null for all. */
    private @Nullable Set<Integer> awake = Set.of();

    public MarkSwitch(Instrumentation instrumentation) {
        this.instrumentation = instrumentation;
    }

    /** @param sites null for all. Those that are awake stay so */
    public synchronized void wakeAtLeast(@Nullable Set<Integer> sites) {
        if (awake != null && (sites == null || !awake.containsAll(sites))) {
            wakeOnly(sites);
        }
    }

    /** @param sites null for all */
    public synchronized void wakeOnly(@Nullable Set<Integer> sites) {
        Set<Integer> wanted = sites == null || sites.size() > MOST_LISTED ? null : new TreeSet<>(sites);
        if (Objects.equals(wanted, awake)) {
            return;
        }

        try (InputStream in = MarkSwitch.class.getClassLoader().getResourceAsStream(MarkCode.MARKS + ".class")) {
            byte[] asleep = in.readAllBytes();
            byte[] bytes = wanted != null && wanted.isEmpty() ? asleep : forwarding(asleep, wanted);
            instrumentation.redefineClasses(new ClassDefinition(Marks.class, bytes));
            awake = wanted;
        } catch (IOException | ClassNotFoundException | UnmodifiableClassException e) {
            throw new IllegalStateException("the probes could not be switched", e);
        }
    }

    private static byte[] forwarding(byte[] asleep, @Nullable Set<Integer> sites) {
        ClassNode marks = new ClassNode();
        new ClassReader(asleep).accept(marks, ClassReader.SKIP_DEBUG);
        for (MethodNode method : marks.methods) {
            if ((method.access & Opcodes.ACC_STATIC) != 0) {
                method.instructions.insert(forward(method, sites));
            }
        }

        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        marks.accept(writer);
        return writer.toByteArray();
    }

    // switch (site) { case 17, 42: return Bridge.wants(site); }
    private static InsnList forward(MethodNode method, @Nullable Set<Integer> sites) {
        MethodNode code = new MethodNode();
        Label call = new Label();
        Label skip = new Label();
        if (sites != null) {
            Label[] targets = new Label[sites.size()];
            Arrays.fill(targets, call);
            code.visitVarInsn(Opcodes.ILOAD, method.maxLocals - 1);
            code.visitLookupSwitchInsn(
                    skip, sites.stream().mapToInt(Integer::intValue).toArray(), targets);
            code.visitLabel(call);
            code.visitFrame(Opcodes.F_SAME, 0, null, 0, null);
        }

        int slot = 0;
        for (Type argument : Type.getArgumentTypes(method.desc)) {
            code.visitVarInsn(argument.getOpcode(Opcodes.ILOAD), slot);
            slot += argument.getSize();
        }
        code.visitMethodInsn(Opcodes.INVOKESTATIC, BridgeClasses.BRIDGE, method.name, method.desc, false);
        code.visitInsn(Type.getReturnType(method.desc).getOpcode(Opcodes.IRETURN));
        code.visitLabel(skip);
        code.visitFrame(Opcodes.F_SAME, 0, null, 0, null);
        return code.instructions;
    }
}
