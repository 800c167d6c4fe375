package io.rtdebug.agent.weave;

import io.rtdebug.agent.boot.bridge.Recording;
import io.rtdebug.agent.code.CodeSize;
import io.rtdebug.agent.code.CoverageProbes;
import io.rtdebug.agent.code.Instructions;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.NewLabels;
import io.rtdebug.agent.code.VerifierState;
import io.rtdebug.agent.code.VerifierTypes;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.SiteKind;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Inserts into one method the calls that record what it does, so that the user can step backwards. The calls add no
 * branch and no local variable, so the method's stack map frames stay as they are.
 *
 * <p>The code for breakpoints and steps must be inserted after {@link #insertLines} and before {@link #insertWrites}.
 * At a stop, the recorded history then includes the current line, but no write that is yet to happen.
 */
final class RecordInserter {
    private static final String RECORDING = Type.getInternalName(Recording.class);
    private static final String THROWABLE = "java/lang/Throwable";
    /** The most operand stack slots that the calls use above the method's own operands. */
    private static final int STACK = 6;

    private final MethodCode code;
    private final MethodNode node;
    private final ProbedClass probed;
    private final ProbePlan plan;
    private final HeapRecordInserter heap;
    private final NewLabels newLabels;
    private final VerifierTypes types;
    private final boolean isConstructor;
    /**
     * The first instruction of each {@code finally} handler. The range that such a handler covers includes that
     * instruction, and the JVM's C1 compiler refuses a method that has a call there.
     */
    private final BitSet finallyStarts = new BitSet();

    private final BitSet handlerStarts = new BitSet();

    private int added;

    RecordInserter(MethodCode code, ProbedClass probed, ProbePlan plan, NewLabels newLabels, VerifierTypes types) {
        this.code = code;
        this.probed = probed;
        this.plan = plan;
        this.newLabels = newLabels;
        node = code.node();
        heap = new HeapRecordInserter(probed, Objects.requireNonNull(plan.recordedFields()));
        this.types = types;
        isConstructor = code.name().equals("<init>");

        for (TryCatchBlockNode block : node.tryCatchBlocks) {
            handlerStarts.set(code.position(block.handler));
            if (block.type == null) {
                finallyStarts.set(code.position(block.handler));
            }
        }
    }

    /** Returns roughly how many bytes have been inserted. */
    int bytesAdded() {
        return added;
    }

    /**
     * Inserts the calls that record each line.
     *
     * @param withMarks whether the calls also serve as marks, which report lines and returns to the debugger for
     *     stepping
     */
    void insertLines(boolean withMarks) {
        for (int index = 0; index < code.size(); index++) {
            MethodNode out = new MethodNode();
            caught(index, out);
            if (index > 0
                    && finallyStarts.get(index - 1)
                    && !hasNames()
                    && code.instruction(index - 1).getOpcode() == Opcodes.ASTORE) {
                recordZero(((VarInsnNode) code.instruction(index - 1)).var, out);
            }
            if (code.startsLine(index)) {
                line(site(SiteKind.LINE, index, code.line(index)), withMarks, out);
            }
            if (code.loopLine(index) != MethodCode.NO_LOOP) {
                line(site(SiteKind.LOOP, index, code.loopLine(index)), withMarks, out);
            }
            int opcode = code.instruction(index).getOpcode();
            if (withMarks
                    && Instructions.isReturn(opcode)
                    && code.line(index) > 0
                    && site(SiteKind.RETURN, index, code.line(index)) != ProbedClass.NO_SITE) {
                MarkCode.exit(out, opcode, site(SiteKind.RETURN, index, code.line(index)));
            }
            insertBefore(newLabels.startOf(code.instruction(index)), out);
        }
    }

    /**
     * Writes the call that records an exception's arrival in a handler, if it belongs before the given instruction. The
     * C1 compiler refuses a call at the start of a handler that covers itself, so there the call follows the store of
     * the exception. If that place is covered too, it gets the call only if it gets one for a line anyway.
     */
    private void caught(int index, MethodVisitor out) {
        int handler = handlerStarts.get(index) ? index : index - 1;
        if (handler < 0 || !handlerStarts.get(handler) || (covers(handler, index) && !code.startsLine(index))) {
            return;
        }
        if (handler == index) {
            out.visitInsn(Opcodes.DUP);
        } else if (covers(handler, handler)
                && code.instruction(handler).getOpcode() == Opcodes.ASTORE
                // An instruction with a stack map frame is the target of a jump, so the call would run again.
                && !(newLabels.startOf(code.instruction(index)).getPrevious() instanceof FrameNode)) {
            out.visitVarInsn(Opcodes.ALOAD, ((VarInsnNode) code.instruction(handler)).var);
        } else {
            return;
        }
        push(handler, out);
        call(out, "caught", "(Ljava/lang/Object;I)V");
    }

    private boolean covers(int handler, int index) {
        for (TryCatchBlockNode block : code.handlers(index)) {
            if (code.position(block.handler) == handler) {
                return true;
            }
        }
        return false;
    }

    private static void line(int site, boolean withMark, MethodVisitor out) {
        if (site != ProbedClass.NO_SITE) {
            out.visitLdcInsn(site);
            call(out, withMark ? "mark" : "line", "(I)V");
        }
    }

    /**
     * Inserts the calls that record writes and returns. A compiler-generated accessor gets no other recording calls, so
     * the accessor's writes are recorded as part of its caller's line.
     */
    void insertWrites() {
        node.maxStack += STACK;
        BitSet named = namedSlots();
        Objects.requireNonNull(plan.recordedFields()).noteHandles(code);

        for (int index = 0; index < code.size(); index++) {
            AbstractInsnNode instruction = code.instruction(index);
            MethodNode before = new MethodNode();
            MethodNode after = new MethodNode();
            if (!finallyStarts.get(index) && !code.isGenerated()) {
                local(index, named, before);
            }
            if (!CoverageProbes.endsAt(code, index)) {
                heap.before(instruction, code.line(index), !isConstructor || index > code.superCall(), before);
            }
            heap.after(instruction, after);
            if (Instructions.isReturn(instruction.getOpcode()) && !code.isGenerated()) {
                Type result = Type.getReturnType(node.desc);
                duplicate(result.getSize(), before);
                call(before, "exit", "(" + HeapRecordInserter.onStack(result) + ")V");
            } else if (instruction instanceof MethodInsnNode call
                    && call.name.equals("gc")
                    && call.owner.startsWith("java/lang/")) {
                call(before, "collecting", "()V");
            }
            insertBefore(instruction, before);
            added += CodeSize.of(after.instructions);
            node.instructions.insert(instruction, after.instructions);
        }
    }

    /**
     * Returns the slots of named variables. The other slots are the compiler's temporaries, such as the index of a
     * for-each loop. If the class was compiled without {@code -g}, returns all slots, since any of them may later get a
     * name from the source.
     */
    private BitSet namedSlots() {
        BitSet slots = new BitSet();
        if (!hasNames()) {
            slots.set(0, node.maxLocals);
        } else {
            slots.set(0, Type.getArgumentsAndReturnSizes(node.desc) >> 2);

            for (LocalVariableNode variable : node.localVariables) {
                slots.set(variable.index);
            }
        }
        return slots;
    }

    private void local(int index, BitSet named, MethodVisitor out) {
        AbstractInsnNode instruction = code.instruction(index);
        int opcode = instruction.getOpcode();
        if (instruction instanceof IincInsnNode increment && named.get(increment.var)) {
            out.visitVarInsn(Opcodes.ILOAD, increment.var);
            push(increment.incr, out);
            out.visitInsn(Opcodes.IADD);
            store(Type.INT_TYPE, increment.var, out);
        } else if (opcode >= Opcodes.ISTORE && opcode <= Opcodes.ASTORE && named.get(((VarInsnNode) instruction).var)) {
            Type type = opcode == Opcodes.ASTORE
                    ? Type.getType(Object.class)
                    : Type.getType(String.valueOf("IJFD".charAt(opcode - Opcodes.ISTORE)));
            if (opcode == Opcodes.ASTORE && !types.storesAnObject(index)) {
                recordZero(((VarInsnNode) instruction).var, out);
            } else {
                duplicate(type.getSize(), out);
                store(type, ((VarInsnNode) instruction).var, out);
            }
        }
    }

    private boolean hasNames() {
        return node.localVariables != null && !node.localVariables.isEmpty();
    }

    /**
     * Writes a call that records a zero for a slot whose new value cannot be recorded, so that the slot's previous
     * value is not mistaken for the current one.
     */
    private static void recordZero(int slot, MethodVisitor out) {
        push(0, out);
        store(Type.INT_TYPE, slot, out);
    }

    private static void store(Type type, int slot, MethodVisitor out) {
        push(slot, out);
        call(out, "local", "(" + HeapRecordInserter.onStack(type) + "I)V");
    }

    /**
     * Inserts the code that records the method's entry, and an exception that leaves the method. Call this after all
     * other insertions, except that of the {@link MethodEnvelope}.
     */
    void wrap() {
        MethodNode entry = new MethodNode();
        LabelNode first = new LabelNode();
        entry.instructions.add(first);
        if (code.line(0) > 0) {
            entry.instructions.add(new LineNumberNode(code.line(0), first));
        }
        TestRole role = TestRole.of(node, plan.hasTests);
        if (role != TestRole.NONE) {
            push(role == TestRole.TEST ? 1 : 0, entry);
            call(entry, "testBegins", "(Z)V");
        }
        boolean hasThis = !code.isStatic() && !isConstructor;
        if (hasThis) {
            entry.visitVarInsn(Opcodes.ALOAD, 0);
        }
        entry.visitLdcInsn(site(SiteKind.ENTRY, 0, code.firstLine()));
        call(entry, "enter", hasThis ? "(Ljava/lang/Object;I)V" : "(I)V");
        LabelNode start = new LabelNode();
        entry.instructions.add(start);
        int slot = code.isStatic() ? 0 : 1;
        for (Type parameter : Type.getArgumentTypes(node.desc)) {
            entry.visitVarInsn(parameter.getOpcode(Opcodes.ILOAD), slot);
            store(parameter, slot, entry);
            slot += parameter.getSize();
        }
        insertBefore(node.instructions.getFirst(), entry);
        LabelNode end = new LabelNode();
        node.instructions.add(end);
        addHandler(isConstructor ? wrapSuperCall(start) : start, end, List.of());
    }

    /**
     * Inserts the recording around a constructor's {@code super(...)} or {@code this(...)} call, and returns the label
     * at which the constructor's body starts.
     */
    private LabelNode wrapSuperCall(LabelNode start) {
        MethodInsnNode call = (MethodInsnNode) code.instruction(code.superCall());
        MethodNode before = new MethodNode();
        if (!call.owner.equals("java/lang/Object")) {
            call(before, "callingSuper", "()V");
        }
        LabelNode end = new LabelNode();
        before.instructions.add(end);
        insertBefore(call, before);
        addHandler(start, end, List.of(Opcodes.UNINITIALIZED_THIS));
        MethodNode after = new MethodNode();
        LabelNode body = new LabelNode();
        after.instructions.add(body);
        after.visitVarInsn(Opcodes.ALOAD, 0);
        after.visitInsn(call.owner.equals("java/lang/Object") ? Opcodes.ICONST_0 : Opcodes.ICONST_1);
        call(after, "built", "(Ljava/lang/Object;I)V");
        node.instructions.insert(call, after.instructions);
        return body;
    }

    private void addHandler(LabelNode start, LabelNode end, List<Object> locals) {
        LabelNode handler = new LabelNode();
        node.instructions.add(handler);
        if (types.hasFrames) {
            node.instructions.add(new VerifierState(locals, List.of(THROWABLE)).frame());
        }
        call(node, "thrown", "(L" + THROWABLE + ";)L" + THROWABLE + ";");
        node.visitInsn(Opcodes.ATHROW);
        node.tryCatchBlocks.add(new TryCatchBlockNode(start, end, handler, null));
    }

    private int site(SiteKind kind, int index, int line) {
        return probed.siteId(kind, code.key(), index, line);
    }

    private void insertBefore(AbstractInsnNode place, MethodNode calls) {
        added += CodeSize.of(calls.instructions);
        node.instructions.insertBefore(place, calls.instructions);
    }

    private static void duplicate(int slots, MethodVisitor out) {
        if (slots > 0) {
            out.visitInsn(slots == 2 ? Opcodes.DUP2 : Opcodes.DUP);
        }
    }

    private static void push(int value, MethodVisitor out) {
        if (value >= -1 && value <= Opcodes.ICONST_5 - Opcodes.ICONST_0) {
            out.visitInsn(Opcodes.ICONST_0 + value);
        } else if (value == (byte) value) {
            out.visitIntInsn(Opcodes.BIPUSH, value);
        } else {
            out.visitLdcInsn(value);
        }
    }

    private static void call(MethodVisitor out, String name, String descriptor) {
        out.visitMethodInsn(Opcodes.INVOKESTATIC, RECORDING, name, descriptor, false);
    }
}
