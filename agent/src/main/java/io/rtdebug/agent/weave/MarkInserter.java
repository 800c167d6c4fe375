package io.rtdebug.agent.weave;

import io.rtdebug.agent.code.Instructions;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.SiteKind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Adds a <i>mark</i>, one static call that reports to the debugger, at the start of each line and before each return.
 * This class adds the marks while ASM visits the method, without building a tree of the instructions. Marks add no
 * branch, so they need no new stack map frames.
 */
final class MarkInserter extends MethodVisitor {

    private final ProbedClass probed;
    private final String method;
    private final boolean first;
    private final boolean borrowsFirstLine;

    private @Nullable Map<Label, Label> movedNews;
    /** For each exception handler, the start and end labels of each range of code that it covers, in pairs. */
    private final Map<Label, List<Label>> ranges = new HashMap<>();

    private final Set<Label> passed = new HashSet<>();
    /** The labels visited so far that do not start a line, each with the number of the source line that it is in. */
    private final Map<Label, Integer> midLine = new HashMap<>();

    private @Nullable Label here;
    private int instruction;
    private int line;
    private int firstLine;
    private boolean lineStarts;
    private int marks;

    MarkInserter(MethodVisitor out, ProbedClass probed, String method, boolean first, boolean borrowsFirstLine) {
        super(Opcodes.ASM9, out);
        this.borrowsFirstLine = borrowsFirstLine;
        this.probed = probed;
        this.method = method;
        this.first = first;
    }

    private void beforeInstruction() {
        boolean deferred = lineStarts && here != null && coversItself(here);
        if (lineStarts && !deferred) {
            mark(SiteKind.LINE, instruction, line);
        } else if (here != null) {
            midLine.put(here, line);
        }
        lineStarts = deferred;
        here = null;
        instruction++;
    }

    private void mark(SiteKind kind, int index, int markedLine) {
        int site = probed.markId(first, kind, method, index, markedLine);
        if (site != ProbedClass.NO_SITE) {
            MarkCode.line(mv, site);
            marks++;
        }
    }

    // The range that a finally block's handler covers includes the handler's own first instruction, and the JVM's C1
    // compiler refuses a method that has a call there. So for such a handler, the mark goes one instruction later.
    private boolean coversItself(Label handler) {
        List<Label> bounds = ranges.getOrDefault(handler, List.of());
        for (int i = 0; i < bounds.size(); i += 2) {
            if (passed.contains(bounds.get(i)) && !passed.contains(bounds.get(i + 1))) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void visitTryCatchBlock(Label start, Label end, Label handler, String type) {
        ranges.putIfAbsent(handler, new ArrayList<>());
        Collections.addAll(Objects.requireNonNull(ranges.get(handler)), start, end);
        super.visitTryCatchBlock(start, end, handler, type);
    }

    @Override
    public void visitLabel(Label label) {
        if (!ranges.isEmpty()) {
            passed.add(label);
        }
        here = label;
        super.visitLabel(label);
    }

    @Override
    public void visitLineNumber(int line, Label start) {
        this.line = line;
        firstLine = firstLine == 0 ? line : firstLine;
        lineStarts = !(borrowsFirstLine && line <= firstLine);
        super.visitLineNumber(line, start);
    }

    // A stack map frame identifies an uninitialised object by the label of the NEW instruction that created it (JVMS
    // 4.7.4). A mark may come between that label and the NEW, so this method makes the stack map frame use a fresh
    // label, which visitTypeInsn puts directly before the NEW.
    @Override
    public void visitFrame(int type, int localCount, Object[] locals, int stackCount, Object[] stack) {
        super.visitFrame(
                type, localCount, withMovedNews(locals, localCount), stackCount, withMovedNews(stack, stackCount));
    }

    private Object[] withMovedNews(Object[] types, int count) {
        Object[] result = types;
        for (int i = 0; i < count && i < types.length; i++) {
            if (types[i] instanceof Label label) {
                result = result == types ? types.clone() : result;
                result[i] = moved(label);
            }
        }
        return result;
    }

    private Label moved(Label label) {
        if (movedNews == null) {
            movedNews = new HashMap<>();
        }
        movedNews.putIfAbsent(label, new Label());
        return Objects.requireNonNull(movedNews.get(label));
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        Label label = here;
        beforeInstruction();
        if (opcode == Opcodes.NEW && label != null) {
            super.visitLabel(moved(label));
        }
        super.visitTypeInsn(opcode, type);
    }

    @Override
    public void visitInsn(int opcode) {
        beforeInstruction();
        int site = Instructions.isReturn(opcode) && marks > 0
                ? probed.markId(first, SiteKind.RETURN, method, instruction - 1, line)
                : ProbedClass.NO_SITE;
        if (site != ProbedClass.NO_SITE) {
            MarkCode.exit(mv, opcode, site);
            marks++;
        }
        super.visitInsn(opcode);
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
        beforeInstruction();
        super.visitIntInsn(opcode, operand);
    }

    @Override
    public void visitVarInsn(int opcode, int slot) {
        beforeInstruction();
        super.visitVarInsn(opcode, slot);
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        beforeInstruction();
        super.visitFieldInsn(opcode, owner, name, descriptor);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
        beforeInstruction();
        super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
        beforeInstruction();
        super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
        beforeInstruction();
        Integer targetLine = midLine.get(target);
        if (opcode == Opcodes.GOTO && targetLine != null && targetLine != line) {
            mark(SiteKind.LOOP, instruction - 1, targetLine);
        }
        super.visitJumpInsn(opcode, target);
    }

    @Override
    public void visitLdcInsn(Object value) {
        beforeInstruction();
        super.visitLdcInsn(value);
    }

    @Override
    public void visitIincInsn(int slot, int increment) {
        beforeInstruction();
        super.visitIincInsn(slot, increment);
    }

    @Override
    public void visitTableSwitchInsn(int min, int max, Label otherwise, Label... labels) {
        beforeInstruction();
        super.visitTableSwitchInsn(min, max, otherwise, labels);
    }

    @Override
    public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] labels) {
        beforeInstruction();
        super.visitLookupSwitchInsn(otherwise, keys, labels);
    }

    @Override
    public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
        beforeInstruction();
        super.visitMultiANewArrayInsn(descriptor, dimensions);
    }
}
