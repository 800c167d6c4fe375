package io.rtdebug.agent.code;

import io.rtdebug.agent.classes.ClassHierarchy;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.SimpleVerifier;

/**
 * Verifies an instrumented method that has no stack map frames, as the JVM's older verifier will (JVMS 4.10.2), but by
 * reading class files rather than loading classes.
 *
 * <p>The check is needed because the debugger's inserted code (its probes) writes back the locals that the user assigns.
 * Without frames, a probe can only cast each local to the type in the local variable table, and that table may be wrong.
 */
public final class InferringVerifier extends SimpleVerifier {
    private final String owner;
    private final ClassHierarchy hierarchy;
    private final boolean typesMayDiffer;

    private InferringVerifier(String owner, ClassHierarchy hierarchy, boolean typesMayDiffer) {
        super(Opcodes.ASM9, null, null, null, false);
        this.owner = owner;
        this.typesMayDiffer = typesMayDiffer;
        this.hierarchy = hierarchy;
    }

    /**
     * Returns whether the method verifies. Returns false also if a class file that the check needs is missing.
     *
     * @param typesMayDiffer true if the probes may have changed the type that the verifier infers for some local, as
     *     they do by writing it back as its declared type. Every instruction is then checked. If false, only the joins
     *     of control flow paths are checked. The JVM loads two classes to merge their types at a join, and so a handler
     *     that a probe adds could make it load a class that is missing
     */
    public static boolean accepts(String owner, MethodNode method, ClassHierarchy hierarchy, boolean typesMayDiffer) {
        try {
            new Analyzer<>(new InferringVerifier(owner, hierarchy, typesMayDiffer)).analyze(owner, method);
            return true;
        } catch (AnalyzerException notProved) {
            return false;
        }
    }

    @Override
    protected boolean isSubTypeOf(BasicValue value, BasicValue expected) {
        if (!value.isReference() || !expected.isReference()) {
            return value.equals(expected);
        }
        Type target = expected.getType();
        // The verifier accepts any object where an interface is expected.
        return !typesMayDiffer
                || isAssignable(value, target)
                || (target.getSort() == Type.OBJECT
                        && (value.getType().getSort() == Type.OBJECT || isArrayInterface(target))
                        && hierarchy.isInterface(target.getInternalName()));
    }

    private static boolean isArrayInterface(Type type) {
        return List.of("java/lang/Cloneable", "java/io/Serializable").contains(type.getInternalName());
    }

    private boolean isAssignable(BasicValue value, Type target) {
        return value.getType().equals(NULL_TYPE)
                || StoredValue.isAssignable(value.getType().getDescriptor(), target.getDescriptor(), hierarchy);
    }

    @Override
    public BasicValue merge(BasicValue one, BasicValue other) {
        if (one.equals(other) || !one.isReference() || !other.isReference()) {
            return one.equals(other) ? one : BasicValue.UNINITIALIZED_VALUE;
        }
        // The JVM loads no class to merge a type with Object. But it may visit the paths in another order than ASM
        // does,
        // and merge two classes with each other before it meets Object. So where probes have brought new types into the
        // method, a merge with Object is not assumed to be free.
        boolean loadsNothing = one.getType().equals(NULL_TYPE)
                || other.getType().equals(NULL_TYPE)
                || (!typesMayDiffer
                        && (one.equals(BasicValue.REFERENCE_VALUE) || other.equals(BasicValue.REFERENCE_VALUE)));
        if (!loadsNothing && !(canBeLoaded(one.getType()) && canBeLoaded(other.getType()))) {
            throw new UnsafeToProbe("the JVM would load a class that is missing");
        }

        if (isAssignable(other, one.getType())) {
            return one;
        }
        if (isAssignable(one, other.getType())) {
            return other;
        }

        String common = one.getType().getSort() == Type.OBJECT ? one.getType().getInternalName() : null;
        while (common != null && !isAssignable(other, Type.getObjectType(common))) {
            common = hierarchy.superclass(common);
        }
        return common == null ? BasicValue.REFERENCE_VALUE : newValue(Type.getObjectType(common));
    }

    private boolean canBeLoaded(Type type) {
        Type element = type.getSort() == Type.ARRAY ? type.getElementType() : type;
        return element.getSort() != Type.OBJECT
                || hierarchy.isSubtype(element.getInternalName(), ClassHierarchy.OBJECT);
    }

    @Override
    public @Nullable BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value)
            throws AnalyzerException {
        if (typesMayDiffer
                && instruction.getOpcode() == Opcodes.ATHROW
                && !isAssignable(value, Type.getType(Throwable.class))) {
            throw new AnalyzerException(instruction, "not known to be an exception");
        }
        checkReceiver(instruction, value);
        return super.unaryOperation(instruction, value);
    }

    @Override
    public @Nullable BasicValue binaryOperation(AbstractInsnNode instruction, BasicValue first, BasicValue second)
            throws AnalyzerException {
        checkReceiver(instruction, first);
        return super.binaryOperation(instruction, first, second);
    }

    @Override
    public @Nullable BasicValue naryOperation(AbstractInsnNode instruction, List<? extends BasicValue> values)
            throws AnalyzerException {
        if (!values.isEmpty()) {
            checkReceiver(instruction, values.get(0));
        }
        return super.naryOperation(instruction, values);
    }

    /**
     * Checks the instructions whose receiver must be an instance of the class being verified. ASM does not check that
     * rule.
     */
    private void checkReceiver(AbstractInsnNode instruction, BasicValue receiver) throws AnalyzerException {
        boolean mustBeCurrent =
                switch (instruction.getOpcode()) {
                    case Opcodes.GETFIELD, Opcodes.PUTFIELD ->
                        instruction instanceof FieldInsnNode field && hierarchy.mayBeProtected(field.owner, field.name);
                    case Opcodes.INVOKEVIRTUAL ->
                        instruction instanceof MethodInsnNode call && hierarchy.mayBeProtected(call.owner, call.name);
                    case Opcodes.INVOKESPECIAL -> !((MethodInsnNode) instruction).name.equals("<init>");
                    default -> false;
                };
        if (typesMayDiffer
                && mustBeCurrent
                && receiver.getType().getSort() != Type.ARRAY
                && !isAssignable(receiver, Type.getObjectType(owner))) {
            throw new AnalyzerException(instruction, "not known to be of the current class");
        }
    }
}
