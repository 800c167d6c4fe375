package io.rtdebug.agent.instrument;

import io.rtdebug.console.edit.Edits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** A method's original instructions by number, with their lines and the variables in scope. */
public final class MethodCode {
    private final String owner;
    private final MethodNode node;
    private final boolean named;
    private final boolean isGenerated;
    private final List<AbstractInsnNode> instructions = new ArrayList<>();
    private final Map<LabelNode, Integer> positions = new HashMap<>();
    private final BitSet lineStarts = new BitSet();
    private final int[] lines;
    private int superCall = -1;

    /** What a lambda captures, where its table of variables leaves that out. */
    private @Nullable List<VariableLayout.Local> captures;

    /** The instructions at which what is in scope changes. */
    private final BitSet scopeStarts = new BitSet();

    private final Map<Integer, VariableLayout> scopes = new ConcurrentHashMap<>();
    private final String key;

    MethodCode(String owner, MethodNode node, boolean named, GeneratedCode generated) {
        this.isGenerated = generated.isWhole(node.access, node.name, node.desc);
        this.owner = owner;
        this.node = node;
        this.named = named;
        key = node.name + node.desc;
        lines = new int[node.instructions.size()];
        int line = -1;
        int firstLine = 0;
        int unbuilt = 0;
        for (AbstractInsnNode next : node.instructions) {
            if (next instanceof LabelNode label) {
                positions.put(label, instructions.size());
            } else if (next instanceof LineNumberNode number) {
                line = number.line;
                firstLine = firstLine == 0 ? line : firstLine;
                lineStarts.set(instructions.size(), !(generated.borrowsFirstLine(node.name) && line <= firstLine));
            } else if (next.getOpcode() >= 0) {
                unbuilt += next.getOpcode() == Opcodes.NEW ? 1 : 0;
                if (next instanceof MethodInsnNode call
                        && call.name.equals("<init>")
                        && --unbuilt < 0
                        && superCall < 0) {
                    superCall = instructions.size();
                }
                lines[instructions.size()] = line;
                instructions.add(next);
            }
        }
        scopeStarts.set(0);
        scopeStarts.set(superCall + 1);
        for (LocalVariableNode variable :
                node.localVariables == null ? List.<LocalVariableNode>of() : node.localVariables) {
            scopeStarts.set(position(variable.start));
            scopeStarts.set(position(variable.end));
        }

        // As MarkInserter does, for a handler that covers its own first instruction.
        BitSet starts = (BitSet) lineStarts.clone();
        for (TryCatchBlockNode block : node.tryCatchBlocks) {
            int handler = position(block.handler);
            if (starts.get(handler)
                    && position(block.start) <= handler
                    && handler < position(block.end)
                    && handler + 1 < size()) {
                lineStarts.clear(handler);
                lineStarts.set(handler + 1);
            }
        }
    }

    public MethodNode node() {
        return node;
    }

    String owner() {
        return owner;
    }

    public String name() {
        return node.name;
    }

    /** Name and descriptor. */
    public String key() {
        return key;
    }

    @Nullable
    List<VariableLayout.Local> captures() {
        return captures;
    }

    void setCaptures(@Nullable List<VariableLayout.Local> found) {
        captures = found;
        scopes.clear();
    }

    public boolean isStatic() {
        return (node.access & Opcodes.ACC_STATIC) != 0;
    }

    /** See {@link GeneratedCode}. */
    public boolean isGenerated() {
        return isGenerated;
    }

    public boolean hasLine(int line) {
        for (int index = lineStarts.nextSetBit(0); index >= 0; index = lineStarts.nextSetBit(index + 1)) {
            if (lines[index] == line) {
                return true;
            }
        }
        return false;
    }

    public int size() {
        return instructions.size();
    }

    public AbstractInsnNode instruction(int index) {
        return instructions.get(index);
    }

    public boolean isCall(int index) {
        return instruction(index) instanceof MethodInsnNode || instruction(index) instanceof InvokeDynamicInsnNode;
    }

    /** Whether an instruction is a call, or can throw only by running a class's initialiser. */
    public boolean runsOtherCode(int index) {
        int opcode = instruction(index).getOpcode();
        return isCall(index) || opcode == Opcodes.NEW || opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC;
    }

    /** Negative where the class has no line numbers. */
    public int line(int index) {
        return lines[index];
    }

    public boolean startsLine(int index) {
        return lineStarts.get(index);
    }

    /** The number of the instruction that follows a label. */
    public int position(LabelNode label) {
        return Objects.requireNonNull(positions.get(label));
    }

    /** The handlers that cover an instruction, in the order in which the JVM tries them. */
    public List<TryCatchBlockNode> handlers(int index) {
        List<TryCatchBlockNode> covering = new ArrayList<>();
        for (TryCatchBlockNode block : node.tryCatchBlocks) {
            if (position(block.start) <= index && index < position(block.end)) {
                covering.add(block);
            }
        }
        return covering;
    }

    /** What the class file says is in scope before an instruction. Nothing in it is marked as writable. */
    public VariableLayout scope(int index) {
        int start = scopeStarts.previousSetBit(index);
        VariableLayout scope = scopes.get(start);
        if (scope == null) {
            scope = findScope(start);
            scopes.put(start, scope);
        }
        return scope;
    }

    private VariableLayout findScope(int index) {
        Map<String, VariableLayout.Local> locals = new LinkedHashMap<>();
        boolean hasThis = isStatic() ? takesThis() : index > superCall;
        if (hasThis) {
            locals.put(
                    "this",
                    new VariableLayout.Local(
                            "this",
                            isStatic() ? Type.getArgumentTypes(node.desc)[0].getDescriptor() : "L" + owner + ";",
                            null,
                            0,
                            null));
        }
        for (VariableLayout.Local local : captures == null ? List.<VariableLayout.Local>of() : captures) {
            locals.put(local.name(), local);
        }
        boolean hasTable = node.localVariables != null && (!node.localVariables.isEmpty() || captures != null);
        for (VariableLayout.Local local : hasTable ? declared(index) : parameters()) {
            locals.put(local.name(), local);
        }
        return new VariableLayout(List.copyOf(locals.values()), hasThis, named || node.maxLocals == 0);
    }

    /** An instance method that a reload has put into a companion is static there. */
    private boolean takesThis() {
        for (LocalVariableNode variable :
                node.localVariables == null ? List.<LocalVariableNode>of() : node.localVariables) {
            if (variable.index == 0 && variable.name.equals("this") && owner.contains(Edits.COMPANION)) {
                return true;
            }
        }
        return false;
    }

    private List<VariableLayout.Local> declared(int index) {
        List<VariableLayout.Local> locals = new ArrayList<>();
        for (LocalVariableNode variable : node.localVariables) {
            // The last two are javac's outer instance and Kotlin's markers of inlined calls.
            boolean hidden = (variable.index == 0 && (!isStatic() || takesThis()))
                    || variable.name.startsWith("this$")
                    || variable.name.startsWith("$i$");
            if (!hidden && position(variable.start) <= index && index < position(variable.end)) {
                int at = locals.size();
                while (at > 0 && locals.get(at - 1).slot() > variable.index) {
                    at--;
                }
                locals.add(
                        at,
                        new VariableLayout.Local(
                                variable.name, variable.desc, variable.signature, variable.index, null));
            }
        }
        return locals;
    }

    private List<VariableLayout.Local> parameters() {
        List<VariableLayout.Local> locals = new ArrayList<>();
        int slot = isStatic() ? 0 : 1;
        for (Type type : Type.getArgumentTypes(node.desc)) {
            locals.add(new VariableLayout.Local("arg" + locals.size(), type.getDescriptor(), null, slot, null));
            slot += type.getSize();
        }
        return locals;
    }
}
