package io.rtdebug.agent.instrument;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes a class again with the probes of a plan. It adds no members and loads no classes. */
final class Weaver extends ClassVisitor {
    /** HotSpot never compiles a method longer than this (HugeMethodLimit). */
    private static final int LONGEST_COMPILED = 8000;

    private final ProbedClass probed;
    private final ProbePlan plan;
    private final boolean first;
    private final List<MarkInserter> marked = new ArrayList<>();
    private final int[] maxLocals;
    private @Nullable GeneratedCode generated;
    private int classAccess;
    private int version;
    private int methods;

    private Weaver(ClassWriter writer, ProbedClass probed, ProbePlan plan, int[] maxLocals) {
        super(Opcodes.ASM9, writer);
        this.maxLocals = maxLocals;
        this.probed = probed;
        this.plan = plan;
        this.first = !probed.hasSites();
    }

    static byte[] weave(byte[] bytes, ProbedClass probed, ProbePlan plan, ProbePolicy policy) {
        while (true) {
            ClassReader reader = new ClassReader(bytes);
            // Nothing is computed, so ASM never asks for a common superclass.
            ClassWriter writer = new ClassWriter(reader, 0);
            Weaver weaver = new Weaver(writer, probed, plan, new ClassSummary(bytes).maxLocals());
            reader.accept(weaver, plan.hasFullProbes() ? ClassReader.EXPAND_FRAMES : 0);
            try {
                if (!weaver.unmarkWhatWouldStayInterpreted()) {
                    return writer.toByteArray();
                }
            } catch (MethodTooLargeException e) {
                if (plan.isUntouched(e.getMethodName() + e.getDescriptor())) {
                    throw e;
                }
                if (!plan.shrink(e.getMethodName() + e.getDescriptor())) {
                    policy.failed(probed.name(), e.getMethodName() + " is too close to the JVM's limit of 64 KB");
                }
            }
        }
    }

    private boolean unmarkWhatWouldStayInterpreted() {
        boolean any = false;
        for (MarkInserter method : marked) {
            if (method.size() > LONGEST_COMPILED && method.size() - method.addedBytes() <= LONGEST_COMPILED) {
                plan.shrink(method.method());
                any = true;
            }
        }
        return any;
    }

    @Override
    public void visit(int version, int access, String name, String signature, String superName, String[] interfaces) {
        this.version = version & 0xFFFF;
        classAccess = access;
        generated = new GeneratedCode(name, access, false);
        super.visit(version, access, name, signature, superName, interfaces);
    }

    @Override
    public void visitInnerClass(String name, String outerName, @Nullable String innerName, int access) {
        if (innerName == null && name.equals(probed.name())) {
            generated = new GeneratedCode(name, classAccess, true);
        }
        super.visitInnerClass(name, outerName, innerName, access);
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        MethodVisitor out = super.visitMethod(access, name, descriptor, signature, thrown);
        String method = name + descriptor;
        int slots = maxLocals[methods++];
        if (Objects.requireNonNull(generated).isWhole(access, name, descriptor)
                || (access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE)) != 0
                || plan.isUntouched(method)) {
            return out;
        }
        if (plan.isFull(method)) {
            return ProbeInserter.collect(access, name, descriptor, signature, thrown, out, probed, plan, version);
        }
        if (!plan.marks) {
            return out;
        }
        boolean hasVariables = slots > ((access & Opcodes.ACC_STATIC) != 0 ? 0 : 1);
        MarkInserter marks = new MarkInserter(
                hasVariables ? new CanaryInserter(out, slots) : out,
                probed,
                method,
                first,
                generated.borrowsFirstLine(name));
        marked.add(marks);
        return marks;
    }
}
