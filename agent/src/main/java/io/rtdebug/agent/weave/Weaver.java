package io.rtdebug.agent.weave;

import io.rtdebug.agent.classes.ClassHierarchy;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.code.CodeSize;
import io.rtdebug.agent.code.GeneratedCode;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.NewLabels;
import io.rtdebug.agent.code.UnsafeToProbe;
import io.rtdebug.agent.code.VerifierTypes;
import io.rtdebug.agent.site.MethodPlan;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbedClass;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Rewrites a class with the probes (inserted code) that a plan asks for. It adds no members and loads no classes. A
 * <i>mark</i> is a probe that only reports that a line starts; a <i>full probe</i> also passes the local variables to
 * the debugger.
 */
public final class Weaver extends ClassVisitor {
    /** The smallest size of a mark, in bytes. */
    private static final int MARK_BYTES = 5;

    private final ClassReader reader;
    private final ClassWriter writer;
    private final ProbedClass probed;
    private final ProbePlan plan;
    private final ClassHierarchy hierarchy;
    private final boolean first;
    private final ClassSummary.Code[] originals;
    private final List<Marked> marked = new ArrayList<>();
    private final Set<String> withoutTraps = new HashSet<>();
    private final List<String> untouched = new ArrayList<>();
    private @Nullable GeneratedCode generated;
    private int classAccess;
    private int version;
    private int methods;

    private Weaver(
            ClassReader reader, ClassWriter writer, ProbedClass probed, ProbePlan plan, ClassSummary.Code[] originals) {
        super(Opcodes.ASM9, writer);
        this.reader = reader;
        this.writer = writer;
        this.originals = originals;
        this.probed = probed;
        this.plan = plan;
        hierarchy = new ClassHierarchy(probed.loader(), reader);
        this.first = !probed.hasSites();
    }

    public static byte[] weave(
            byte[] bytes, ClassSummary summary, ProbedClass probed, ProbePlan plan, ProbePolicy policy) {
        ClassReader reader = new ClassReader(bytes);
        ClassSummary.Code[] originals = summary.methods();
        while (true) {
            // No stack map frame is computed, so ASM never loads classes to find a common superclass.
            ClassWriter writer = new ClassWriter(reader, 0);
            Weaver weaver = new Weaver(reader, writer, probed, plan, originals);
            reader.accept(
                    weaver, plan.hasFullProbes() || plan.recordedFields() != null ? ClassReader.EXPAND_FRAMES : 0);
            try {
                if (weaver.acceptMarks()) {
                    byte[] result = writer.toByteArray();
                    weaver.noteOutcome(policy);
                    return result;
                }
            } catch (MethodTooLargeException e) {
                // ASM had to widen the method's jumps, which took it over the JVM's size limit after all.
                MethodPlan method = plan.of(e.getMethodName() + e.getDescriptor());
                if (plan.recordedFields() != null && !method.isTooLongToRecord) {
                    method.isTooLongToRecord = true;
                } else if (method.extent() == MethodPlan.Extent.NONE) {
                    throw e;
                } else {
                    method.accept(e.getCodeSize(), e.getCodeSize());
                }
            }
        }
    }

    /**
     * Checks the sizes of the methods that got marks, which are known only once the methods have been written. Returns
     * false if a method's plan has changed, so that the class must be written again.
     */
    private boolean acceptMarks() {
        boolean accepted = true;
        for (Marked method : marked) {
            accepted &= acceptMarks(method.method, method.originalSize, method.end.getOffset());
        }
        return accepted;
    }

    private boolean acceptMarks(String method, int originalSize, int size) {
        if (plan.isIdle
                && originalSize <= MethodPlan.LONGEST_INLINED
                && size > MethodPlan.LONGEST_INLINED
                && !isLikelyToRunLong(method)) {
            plan.of(method).leaveUntouched();
            probed.awaitsMarks = true;
            return false;
        }
        return plan.of(method).accept(originalSize, size);
    }

    /**
     * Returns whether a method looks like a {@code main}, a {@code run} or a test. Such a method may well be on the
     * stack at the first stop, when it is too late to add marks, since a running frame keeps its old code.
     */
    private static boolean isLikelyToRunLong(String method) {
        return method.equals("main([Ljava/lang/String;)V") || (method.endsWith("()V") && !method.startsWith("<init>"));
    }

    private void noteOutcome(ProbePolicy policy) {
        probed.withoutTraps = plan.hasTraps() ? withoutTraps : null;
        Map<String, String> refused = new HashMap<>();
        for (String method : untouched) {
            probed.noteUntouched(method);
            MethodPlan planned = plan.of(method);
            if (planned.isRequired) {
                String why = method.substring(0, method.indexOf('(')) + " is left without probes, because "
                        + Objects.requireNonNullElse(planned.whyUnsafe, "it is too close to the JVM's limit of 64 KB");
                refused.put(method, why);
                policy.failed(probed.name(), why);
            }
        }
        probed.noteWoven(refused);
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
        boolean isGenerated = Objects.requireNonNull(generated).isGeneratedMethod(access, name, descriptor);
        boolean isRecorded = plan.recordedFields() != null && (!isGenerated || name.startsWith("access$"));
        if ((isGenerated && !isRecorded) || original.bytes() == 0) {
            return super.visitMethod(access, name, descriptor, signature, thrown);
        }
        if (!isRecorded && !plan.of(name + descriptor).hasFullProbes()) {
            return withoutFullProbes(access, name, descriptor, signature, thrown, original);
        }
        return new MethodNode(Opcodes.ASM9, access, name, descriptor, signature, thrown) {
            @Override
            public void visitEnd() {
                try {
                    write(this, original, isGenerated);
                } catch (RuntimeException unsafe) {
                    leaveAlone(readAgain(this), original, unsafe);
                }
            }
        };
    }

    private void write(MethodNode collected, ClassSummary.Code original, boolean isGenerated) {
        String[] thrown = collected.exceptions.toArray(new String[0]);
        MethodPlan planned = plan.of(collected.name + collected.desc);
        MethodNode node = collected;
        for (; planned.hasFullProbes() && !isGenerated; node = readAgain(node)) {
            ProbeInserter inserter = new ProbeInserter(node, probed, plan, version, hierarchy);
            int recording = inserter.insert();
            int size = CodeSize.of(node.instructions);
            // The computed size is only an upper bound. So when the method has no probes left but those of its
            // breakpoints, let the class writer decide whether the method is within the JVM's limit.
            boolean isLastChance = planned.extent() == MethodPlan.Extent.GATES;
            if (planned.acceptRecording(original.bytes(), recording)
                    && planned.accept(
                            original.bytes() + recording,
                            isLastChance ? Math.min(size, MethodPlan.LONGEST_LEGAL) : size)
                    && inserter.isProved()) {
                inserter.record();
                if (!planned.hasRoomForTraps()) {
                    withoutTraps.add(node.name);
                }
                writer.setFlags(0);
                node.accept(writer.visitMethod(node.access, node.name, node.desc, node.signature, thrown));
                return;
            }
        }
        if (plan.recordedFields() != null) {
            if (writeRecorded(node, thrown, original)) {
                return;
            }
            node = readAgain(node);
        }
        node.accept(withoutFullProbes(node.access, node.name, node.desc, node.signature, thrown, original));
    }

    /**
     * Writes a method unchanged because it could not be analysed, so that the other methods can still get their probes.
     */
    private void leaveAlone(MethodNode node, ClassSummary.Code original, RuntimeException unsafe) {
        MethodPlan planned = plan.of(node.name + node.desc);
        planned.whyUnsafe =
                unsafe instanceof UnsafeToProbe ? unsafe.getMessage() : "its code cannot be analysed (" + unsafe + ")";
        planned.leaveUntouched();
        if (plan.recordedFields() != null) {
            plan.recordedFields()
                    .noteUnrecorded(new MethodCode(probed.name(), node, Objects.requireNonNull(generated), null));
        }
        String[] thrown = node.exceptions.toArray(new String[0]);
        node.accept(withoutFullProbes(node.access, node.name, node.desc, node.signature, thrown, original));
    }

    /**
     * Writes a method with the calls that record it for stepping backwards, and with marks if the plan has them.
     * Returns false if the method cannot be recorded.
     */
    private boolean writeRecorded(MethodNode node, String[] thrown, ClassSummary.Code original) {
        NewLabels newLabels = new NewLabels(node);
        MethodCode code = new MethodCode(probed.name(), node, Objects.requireNonNull(generated), null);
        VerifierTypes types = new VerifierTypes(code, version);
        if (!plan.isRecorded(code, types)) {
            return false;
        }
        RecordInserter recorder = new RecordInserter(code, probed, plan, newLabels, types);
        if (code.isGenerated()) {
            recorder.insertWrites();
        } else {
            recorder.insertLines(plan.marks);
            recorder.insertWrites();
            recorder.wrap();
        }
        if (!plan.of(code.key()).acceptRecording(original.bytes(), recorder.bytesAdded())) {
            Objects.requireNonNull(plan.recordedFields()).noteUnrecorded(code);
            return false;
        }
        if (plan.hasTraps() && !code.isGenerated()) {
            withoutTraps.add(node.name);
        }
        writer.setFlags(ClassWriter.COMPUTE_MAXS);
        MethodVisitor out = writer.visitMethod(node.access, node.name, node.desc, node.signature, thrown);
        boolean hasCanary = plan.marks
                && !code.isGenerated()
                && probed.marksAddASlot(code.key(), code.isStatic(), original.slots());
        node.accept(hasCanary ? new CanaryInserter(out, original.slots()) : out);
        return true;
    }

    private MethodNode readAgain(MethodNode spoilt) {
        ClassNode only = new ClassNode(Opcodes.ASM9) {
            @Override
            public @Nullable MethodVisitor visitMethod(
                    int access, String name, String descriptor, String signature, String[] thrown) {
                return name.equals(spoilt.name) && descriptor.equals(spoilt.desc)
                        ? super.visitMethod(access, name, descriptor, signature, thrown)
                        : null;
            }
        };
        reader.accept(only, ClassReader.EXPAND_FRAMES);
        return only.methods.get(0);
    }

    private MethodVisitor withoutFullProbes(
            int access, String name, String descriptor, String signature, String[] thrown, ClassSummary.Code original) {
        String method = name + descriptor;
        MethodPlan planned = plan.of(method);
        if (plan.hasTraps()) {
            withoutTraps.add(name);
        }
        if (planned.extent() == MethodPlan.Extent.NONE
                || !acceptMarks(method, original.bytes(), original.bytes() + original.lines() * MARK_BYTES)) {
            untouched.add(method);
            return writer.visitMethod(access, name, descriptor, signature, thrown);
        }

        // The JVM's C1 compiler sizes a stack frame by the declared maximum of the operand stack, so compute the exact
        // maximum.
        writer.setFlags(ClassWriter.COMPUTE_MAXS);
        Marked out =
                new Marked(writer.visitMethod(access, name, descriptor, signature, thrown), method, original.bytes());
        marked.add(out);
        boolean hasCanary = probed.marksAddASlot(method, (access & Opcodes.ACC_STATIC) != 0, original.slots());
        return new MarkInserter(
                hasCanary ? new CanaryInserter(out, original.slots()) : out,
                probed,
                method,
                first,
                Objects.requireNonNull(generated).borrowsFirstLine(name));
    }

    /**
     * Passes a method with marks on to the class writer, and puts a label at the method's end to measure the method's
     * size.
     */
    private static final class Marked extends MethodVisitor {
        final String method;
        final int originalSize;
        final Label end = new Label();

        Marked(MethodVisitor out, String method, int originalSize) {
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
}
