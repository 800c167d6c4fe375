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
 * Switches marks on and off by redefining the class {@link Marks}. A mark is a call of that class which the debugger
 * inserts at a site, such as the start of a line. For a site that is <i>asleep</i>, the methods of {@code Marks} do
 * nothing; for a site that is <i>awake</i>, they forward the call to the debugger's {@code Bridge} class. Redefining
 * takes some milliseconds and discards compiled code, so it is done only when the set of awake sites changes.
 */
public final class MarkSwitch {
    /**
     * The most sites that can be woken individually; beyond this, all are woken. The JIT compiles the whole list of
     * sites into each mark, so a long list would keep the JIT busy.
     */
    public static final int MOST_LISTED = 32;

    private final Instrumentation instrumentation;

    /** The ids of the sites that are awake, or null if all are. */
    private @Nullable Set<Integer> awake = Set.of();

    public MarkSwitch(Instrumentation instrumentation) {
        this.instrumentation = instrumentation;
    }

    /**
     * Does nothing if the given sites are all awake already, and otherwise acts as {@link #wakeOnly}.
     *
     * @param sites the ids of the sites, or null for all
     */
    public synchronized void wakeAtLeast(@Nullable Set<Integer> sites) {
        if (awake != null && (sites == null || !awake.containsAll(sites))) {
            wakeOnly(sites);
        }
    }

    /**
     * Wakes the given sites and puts the others to sleep.
     *
     * @param sites the ids of the sites, or null for all
     */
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

    // Builds the code that goes at the start of a method of Marks. For the method wants and the sites 17 and 42, it is:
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
