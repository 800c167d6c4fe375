package io.rtdebug.agent.instrument;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes a class again with the probes of a plan. It adds no members and loads no classes. */
final class Weaver extends ClassVisitor {
    /** The least that a mark takes. */
    private static final int MARK_BYTES = 5;

    private final ClassWriter writer;
    private final ProbedClass probed;
    private final ProbePlan plan;
    private final boolean first;
    private final ClassSummary.Code[] originals;
    private final List<Measured> woven = new ArrayList<>();
    private @Nullable GeneratedCode generated;
    private int classAccess;
    private int version;
    private int methods;

    /** Passes on a method that has its probes, and finds out its size. */
    private static final class Measured extends MethodVisitor {
        final String method;
        final int originalSize;
        final Label end = new Label();

        Measured(MethodVisitor out, String method, int originalSize) {
            super(Opcodes.ASM9, out);
            this.method = method;
            this.originalSize = originalSize;
        }

        @Override
        public void visitMaxs(int maxStack, int maxLocals) {
            super.visitLabel(end);
            super.visitMaxs(maxStack, maxLocals);
        }
    }

    private Weaver(ClassWriter writer, ProbedClass probed, ProbePlan plan, ClassSummary.Code[] originals) {
        super(Opcodes.ASM9, writer);
        this.writer = writer;
        this.originals = originals;
        this.probed = probed;
        this.plan = plan;
        this.first = !probed.hasSites();
    }

    static byte[] weave(byte[] bytes, ClassSummary summary, ProbedClass probed, ProbePlan plan, ProbePolicy policy) {
        ClassReader reader = new ClassReader(bytes);
        ClassSummary.Code[] originals = summary.methods();
        while (true) {
            // No frame is computed, so ASM never asks for a common superclass.
            ClassWriter writer = new ClassWriter(reader, 0);
            Weaver weaver = new Weaver(writer, probed, plan, originals);
            reader.accept(weaver, plan.hasFullProbes() ? ClassReader.EXPAND_FRAMES : 0);
            try {
                if (weaver.acceptSizes()) {
                    byte[] result = writer.toByteArray();
                    weaver.record(policy);
                    return result;
                }
            } catch (MethodTooLargeException e) {
                // Its jumps had to be made wide, which took it over the limit after all.
                MethodPlan method = plan.of(e.getMethodName() + e.getDescriptor());
                if (method.extent() == MethodPlan.Extent.NONE) {
                    throw e;
                }
                method.accept(e.getCodeSize(), e.getCodeSize());
            }
        }
    }

    private boolean acceptSizes() {
        boolean accepted = true;
        for (Measured method : woven) {
            MethodPlan planned = plan.of(method.method);
            if (planned.extent() != MethodPlan.Extent.NONE) {
                int size = method.end.getOffset();
                accepted &= !holdsBackMarks(method.method, method.originalSize, size)
                        && planned.accept(method.originalSize, size);
            }
        }
        return accepted;
    }

    /** Takes the marks out of the plan, until a stop is in sight, if they would end a method's inlining. */
    private boolean holdsBackMarks(String method, int originalSize, int size) {
        boolean holdsBack = plan.isIdle
                && originalSize <= MethodPlan.LONGEST_INLINED
                && size > MethodPlan.LONGEST_INLINED
                && plan.of(method).extent() == MethodPlan.Extent.MARKS
                && !isLikelyToRunLong(method);
        if (holdsBack) {
            plan.of(method).leaveUntouched();
            probed.awaitsMarks = true;
        }
        return holdsBack;
    }

    /** A main, a run or a test may well be on the stack at the first stop, when it is too late to mark it. */
    private static boolean isLikelyToRunLong(String method) {
        return method.equals("main([Ljava/lang/String;)V") || (method.endsWith("()V") && !method.startsWith("<init>"));
    }

    private void record(ProbePolicy policy) {
        for (Measured method : woven) {
            MethodPlan planned = plan.of(method.method);
            if (planned.extent() == MethodPlan.Extent.NONE) {
                probed.noteUntouched(method.method);
                if (planned.isRequired) {
                    String name = method.method.substring(0, method.method.indexOf('('));
                    policy.failed(probed.name(), name + " is too close to the JVM's limit of 64 KB");
                }
            }
        }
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
        ClassSummary.Code original = originals[methods++];
        if (Objects.requireNonNull(generated).isWhole(access, name, descriptor) || original.bytes() == 0) {
            return super.visitMethod(access, name, descriptor, signature, thrown);
        }

        String method = name + descriptor;
        MethodPlan planned = plan.of(method);
        holdsBackMarks(method, original.bytes(), original.bytes() + original.lines() * MARK_BYTES);
        // C1 makes a frame as large as its operand stack is said to be, so marks must claim no more than they use.
        writer.setFlags(planned.extent() == MethodPlan.Extent.MARKS ? ClassWriter.COMPUTE_MAXS : 0);
        MethodVisitor out = super.visitMethod(access, name, descriptor, signature, thrown);
        Measured measured = new Measured(out, method, original.bytes());
        woven.add(measured);

        if (planned.hasFullProbes()) {
            return ProbeInserter.collect(access, name, descriptor, signature, thrown, measured, probed, plan, version);
        }
        if (planned.extent() == MethodPlan.Extent.NONE) {
            return out;
        }
        boolean hasCanary = probed.marksAddASlot(method, (access & Opcodes.ACC_STATIC) != 0, original.slots());
        return new MarkInserter(
                hasCanary ? new CanaryInserter(measured, original.slots()) : measured,
                probed,
                method,
                first,
                generated.borrowsFirstLine(name));
    }
}
