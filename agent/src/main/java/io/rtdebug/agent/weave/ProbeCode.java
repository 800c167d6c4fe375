package io.rtdebug.agent.weave;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.classes.BridgeClasses;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.code.VerifierState;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Builds the instructions of a <i>full probe</i>. The probe <i>spills</i> the local variables, that is, copies them
 * into a {@link Spill} for the debugger, and writes back any that the user changed. The probe identifies itself by a
 * <i>site</i>, the id of its place in the code. A complete probe leaves the operand stack as it found it.
 */
final class ProbeCode {

    static final String SPILL = Spill.class.getName().replace('.', '/');
    /**
     * The number of operand stack slots that a probe needs, to hold an exception, a spill and three values. This does
     * not count the arguments of a breakpoint's test.
     */
    static final int STACK = 5;

    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String RETURNS_SPILL = ")L" + SPILL + ";";
    // The most slots of variables that are passed to a gate, a breakpoint's test. A gate is called through a method
    // handle, which takes at most 255 slots of arguments, and the handle's adapters need a few of those.
    private static final int MAX_GATE_SLOTS = 200;
    private static final Handle GATE = new Handle(
            Opcodes.H_INVOKESTATIC,
            BridgeClasses.BRIDGE,
            "gate",
            "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;II)"
                    + "Ljava/lang/invoke/CallSite;",
            false);

    final InsnList instructions = new InsnList();
    private final int site;
    private final VariableLayout layout;
    private final LabelNode skip = new LabelNode();

    /** The layout's variables that live in slots, which leaves out the old and new values of a field write. */
    private final List<VariableLayout.Local> locals;

    private final @Nullable WriteProbe write;

    /** The types that the JVM tells apart, with the methods of {@link Spill} for each. */
    private enum Kind {
        INT("I", "nextInt"),
        LONG("J", "nextLong"),
        FLOAT("F", "nextFloat"),
        DOUBLE("D", "nextDouble"),
        REFERENCE(OBJECT, "next");

        @SuppressWarnings("ImmutableEnumChecker") // ASM's Type is immutable.
        final Type type;

        final String getter;
        final String get;
        final String put;
        final @Nullable String putThree;

        Kind(String descriptor, String getter) {
            this.type = Type.getType(descriptor);
            this.getter = getter;
            get = "()" + descriptor;
            put = "(" + descriptor + RETURNS_SPILL;
            putThree = descriptor.equals("I") || descriptor.equals(OBJECT)
                    ? "(" + descriptor.repeat(3) + RETURNS_SPILL
                    : null;
        }

        static Kind of(String descriptor) {
            return switch (descriptor.charAt(0)) {
                case 'L', '[' -> REFERENCE;
                case 'J' -> LONG;
                case 'F' -> FLOAT;
                case 'D' -> DOUBLE;
                default -> INT;
            };
        }
    }

    ProbeCode(int site, VariableLayout layout) {
        this(site, layout, null);
    }

    /**
     * @param write null unless the probe comes before a field write. If it is given, the last two variables of the
     *     layout must be the field's old and new values
     */
    ProbeCode(int site, VariableLayout layout, @Nullable WriteProbe write) {
        this.site = site;
        this.layout = layout;
        this.write = write;
        locals = layout.locals().subList(0, layout.locals().size() - (write == null ? 0 : 2));
        if (write != null) {
            instructions.add(write.skipIfNull(skip));
        }
    }

    /** Returns an upper bound on the size in bytes of a probe that spills these variables and writes them back. */
    static int bytes(VariableLayout layout) {
        int bytes = 28;
        for (VariableLayout.Local local : layout.locals()) {
            bytes += (local.descriptor().length() == 1 ? 11 : 14) + (local.slot() > 0xFF ? 4 : 0);
        }
        return bytes;
    }

    /**
     * Adds a test that skips the rest of the probe unless the debugger wants to hear from the site.
     *
     * @param evenAsleep whether to ask the debugger directly, rather than through {@code Marks}, which can be switched
     *     off
     */
    void ifWanted(boolean evenAsleep) {
        instructions.add(new LdcInsnNode(site));
        call(
                Opcodes.INVOKESTATIC,
                evenAsleep ? BridgeClasses.BRIDGE : MarkCode.MARKS,
                evenAsleep ? "isWantedNow" : "wants",
                "(I)Z");
        instructions.add(new JumpInsnNode(Opcodes.IFEQ, skip));
    }

    /**
     * Adds the code that spills the variables in a trap, which is an inserted exception handler. The code takes an
     * exception and a site off the operand stack.
     *
     * @param mayGoOn whether one of the method's own handlers could use values that the user assigns. If so, those
     *     values are written back, and {@link #end} must be called next
     */
    void spillIfTrapped(boolean mayGoOn) {
        call(Opcodes.INVOKESTATIC, SPILL, "trap", "(Ljava/lang/Throwable;I" + RETURNS_SPILL);
        putLocals();
        if (mayGoOn) {
            hitAndWriteBack();
        } else {
            call(Opcodes.INVOKEVIRTUAL, SPILL, "hitLast", "()V");
        }
    }

    /** Adds the whole probe for a place that has no variable but {@code this}. Such a probe needs no branch. */
    void spillOnlyThis() {
        instructions.add(layout.hasThis() ? new VarInsnNode(Opcodes.ALOAD, 0) : new InsnNode(Opcodes.ACONST_NULL));
        instructions.add(new LdcInsnNode(site));
        call(Opcodes.INVOKESTATIC, MarkCode.MARKS, "line", "(" + OBJECT + "I)V");
    }

    /**
     * Adds a gate, an {@code invokedynamic} that takes the variables and tests the site's breakpoint. The rest of the
     * probe is skipped unless the gate returns true. Returns the number of operand stack slots that the variables take.
     */
    int ifGateOpens() {
        int ticket = Bridge.newGateTicket();
        instructions.add(new LdcInsnNode(ticket));
        call(Opcodes.INVOKESTATIC, BridgeClasses.BRIDGE, "mayRunGate", "(I)Z");
        instructions.add(new JumpInsnNode(Opcodes.IFEQ, skip));
        StringBuilder descriptor = new StringBuilder("(");
        int slots = 0;
        for (VariableLayout.Local local : layout.locals()) {
            slots += Type.getType(local.descriptor()).getSize();
        }
        if (write != null) {
            instructions.add(write.pushValues());
            descriptor.append(erased(writtenType()).repeat(2));
        }
        for (VariableLayout.Local local : slots <= MAX_GATE_SLOTS ? locals : List.<VariableLayout.Local>of()) {
            instructions.add(new VarInsnNode(Type.getType(local.descriptor()).getOpcode(Opcodes.ILOAD), local.slot()));
            descriptor.append(erased(local.descriptor()));
        }
        instructions.add(new InvokeDynamicInsnNode("gate", descriptor + ")Z", GATE, site, ticket));
        instructions.add(new JumpInsnNode(Opcodes.IFEQ, skip));
        return slots;
    }

    // References are passed as Object, since naming a class in a gate would make the JVM load it and check its access.
    private static String erased(String descriptor) {
        return descriptor.length() == 1 ? descriptor : OBJECT;
    }

    private String writtenType() {
        return layout.locals().get(locals.size()).descriptor();
    }

    /**
     * Adds the code that spills the variables and writes them back:
     * {@code if (Spill.open(site).put(a).put(b).hit()) { spill = Spill.changed(); a = spill.next(); ... }}
     *
     * @param withSubject whether to also pass a copy of the reference on top of the operand stack
     */
    void spillAndWriteBack(boolean withSubject) {
        if (withSubject) {
            instructions.add(new InsnNode(Opcodes.DUP));
        }
        if (write != null) {
            instructions.add(write.pushValues());
        }
        instructions.add(new LdcInsnNode(site));
        if (write != null) {
            call(
                    Opcodes.INVOKESTATIC,
                    SPILL,
                    "openWrite",
                    "(" + Kind.of(writtenType()).type.getDescriptor().repeat(2) + "I" + RETURNS_SPILL);
            putLocals();
            call(Opcodes.INVOKEVIRTUAL, SPILL, "putWritten", "(" + RETURNS_SPILL);
        } else {
            spill(withSubject);
        }
        hitAndWriteBack();
    }

    private void hitAndWriteBack() {
        call(Opcodes.INVOKEVIRTUAL, SPILL, "hit", "()Z");
        instructions.add(new JumpInsnNode(Opcodes.IFEQ, skip));
        call(Opcodes.INVOKESTATIC, SPILL, "changed", "(" + RETURNS_SPILL);
        for (VariableLayout.Local local : layout.locals()) {
            instructions.add(new InsnNode(Opcodes.DUP));
            writeBack(local);
        }
        call(Opcodes.INVOKEVIRTUAL, SPILL, "done", "()V");
    }

    /**
     * Adds the code that opens a spill and puts the variables into it. The site must be on top of the operand stack.
     */
    private void spill(boolean withSubject) {
        call(
                Opcodes.INVOKESTATIC,
                SPILL,
                "open",
                withSubject ? "(" + OBJECT + "I" + RETURNS_SPILL : "(I" + RETURNS_SPILL);
        putLocals();
    }

    private void putLocals() {
        for (int next = 0; next < locals.size(); ) {
            Kind kind = Kind.of(locals.get(next).descriptor());
            boolean isThree = kind.putThree != null
                    && next + 2 < locals.size()
                    && Kind.of(locals.get(next + 1).descriptor()) == kind
                    && Kind.of(locals.get(next + 2).descriptor()) == kind;
            for (int end = next + (isThree ? 3 : 1); next < end; next++) {
                instructions.add(new VarInsnNode(
                        kind.type.getOpcode(Opcodes.ILOAD), locals.get(next).slot()));
            }
            call(Opcodes.INVOKEVIRTUAL, SPILL, "put", isThree ? Objects.requireNonNull(kind.putThree) : kind.put);
        }
    }

    /**
     * Adds code that takes a reference off the operand stack, passes it to the debugger with the variables, and returns
     * from the method with the value that the debugger gives back.
     */
    void spillAndReturn(Type result) {
        instructions.add(new LdcInsnNode(site));
        spill(true);
        call(Opcodes.INVOKEVIRTUAL, SPILL, "leave", "(" + RETURNS_SPILL);
        if (result.getSort() != Type.VOID) {
            readNext(result.getDescriptor());
        }
        instructions.add(new InsnNode(result.getOpcode(Opcodes.IRETURN)));
    }

    private void writeBack(VariableLayout.Local local) {
        if (local.storedAs() == null) {
            call(Opcodes.INVOKEVIRTUAL, SPILL, "skip", "()V");
            return;
        }
        readNext(local.storedAs());
        instructions.add(new VarInsnNode(Kind.of(local.storedAs()).type.getOpcode(Opcodes.ISTORE), local.slot()));
    }

    private void readNext(String descriptor) {
        Kind kind = Kind.of(descriptor);
        call(Opcodes.INVOKEVIRTUAL, SPILL, kind.getter, kind.get);
        if (kind == Kind.REFERENCE && !descriptor.equals(OBJECT)) {
            instructions.add(
                    new TypeInsnNode(Opcodes.CHECKCAST, Type.getType(descriptor).getInternalName()));
        }
    }

    /**
     * Ends the probe, with the label that its tests jump to when they skip it.
     *
     * @param state the verifier's state before the probe, or null if the method has no stack map frames
     */
    void end(@Nullable VerifierState state) {
        instructions.add(skip);
        if (state != null) {
            instructions.add(state.frame());
        }
    }

    private void call(int opcode, String owner, String name, String descriptor) {
        instructions.add(new MethodInsnNode(opcode, owner, name, descriptor, false));
    }
}
