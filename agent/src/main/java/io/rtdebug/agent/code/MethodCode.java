package io.rtdebug.agent.code;

import io.rtdebug.console.reload.Edits;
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
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** A method's original instructions, indexed from 0, with their line numbers and the variables in scope at each. */
public final class MethodCode {
    public static final int NO_LOOP = Integer.MIN_VALUE;
    private final String owner;
    private final MethodNode node;
    private final @Nullable InferredVariables missing;
    private final boolean isGenerated;
    private final List<AbstractInsnNode> instructions = new ArrayList<>();
    private final Map<LabelNode, Integer> positions = new HashMap<>();
    private final BitSet lineStarts = new BitSet();
    private final int[] lines;
    private int superCall = -1;

    /** The variables that a lambda captures, if its local variable table leaves them out. */
    private @Nullable List<VariableLayout.Local> captures;

    private volatile @Nullable Scopes scopes;

    /** The variable table that {@link #useVariablesOfProbes} has pinned, if any. */
    private @Nullable VariableTable fixed;

    /**
     * Supplies the variables of a class compiled without {@code -g}. Each {@code method} argument is a method's name
     * followed by its descriptor.
     */
    interface InferredVariables {
        /** Returns the best variable table that is known so far. */
        VariableTable of(String method);

        /** Returns the table that was used when the method first got probes, the code that the debugger inserts. */
        VariableTable forProbes(String method);

        /** Looks for the variables' names in the source. */
        void findNames();
    }

    /**
     * Caches which variables are in scope according to one variable table. The cache is keyed by the indexes of the
     * instructions at which the scope changes.
     */
    private final class Scopes {
        final VariableTable table;
        final BitSet starts = new BitSet();
        final Map<Integer, VariableLayout> known = new ConcurrentHashMap<>();

        Scopes(VariableTable table) {
            this.table = table;
            starts.set(0);
            starts.set(superCall + 1);
            for (VariableTable.Range range : table.ranges()) {
                starts.set(range.start());
                starts.set(range.end());
            }
        }
    }

    private final String key;

    /**
     * @param missing supplies the variables of a class compiled without {@code -g}; null if the class file names them
     */
    public MethodCode(String owner, MethodNode node, GeneratedCode generated, @Nullable InferredVariables missing) {
        this.isGenerated = generated.isGeneratedMethod(node.access, node.name, node.desc);
        this.owner = owner;
        this.node = node;
        this.missing = missing;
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

        // If a line starts at an exception handler that covers its own first instruction, count the line as starting
        // one instruction later. MarkInserter, which inserts a call at the start of each line, does the same. The C1
        // JIT compiler refuses a method that has a call as the first instruction of such a handler.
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

    public String owner() {
        return owner;
    }

    public String name() {
        return node.name;
    }

    /** Returns the method's name followed by its descriptor. */
    public String key() {
        return key;
    }

    public @Nullable List<VariableLayout.Local> captures() {
        return captures;
    }

    public void setCaptures(@Nullable List<VariableLayout.Local> found) {
        captures = found;
        scopes = null;
    }

    /**
     * Pins the variable table to the one that was used when the method first got probes (code that the debugger
     * inserts). This is called on the copy of the method that is about to get probes, so that old and new probes report
     * the same variables.
     */
    public void useVariablesOfProbes() {
        fixed = missing == null ? null : missing.forProbes(key);
    }

    /**
     * If the class was compiled without {@code -g}, recovers variable names from the class's source. Only names that
     * are proved to match the bytecode are used.
     */
    public void findNames() {
        if (missing != null) {
            missing.findNames();
        }
    }

    public boolean hasNamesFromSource() {
        return missing != null && missing.of(key).named();
    }

    /** Returns the position, from 0, of the parameter in a slot, or -1 if the slot is not a parameter's. */
    public int parameterIn(int slot) {
        int next = isStatic() ? 0 : 1;
        Type[] types = Type.getArgumentTypes(node.desc);
        for (int index = 0; index < types.length; next += types[index++].getSize()) {
            if (next == slot) {
                return index;
            }
        }
        return -1;
    }

    /** Returns whether the method assigns to a parameter, which is counted from 0. */
    public boolean assignsParameter(int parameter) {
        for (AbstractInsnNode next : instructions) {
            int slot = next instanceof IincInsnNode increment ? increment.var : storedSlot(next);
            if (slot >= 0 && parameterIn(slot) == parameter) {
                return true;
            }
        }
        return false;
    }

    /** Returns the slot that an instruction stores to, or -1 if the instruction is not a store. */
    private static int storedSlot(AbstractInsnNode instruction) {
        boolean isStore = instruction.getOpcode() >= Opcodes.ISTORE && instruction.getOpcode() <= Opcodes.ASTORE;
        return isStore ? ((VarInsnNode) instruction).var : -1;
    }

    public boolean isStatic() {
        return (node.access & Opcodes.ACC_STATIC) != 0;
    }

    /** Returns whether the compiler generated the whole method; see {@link GeneratedCode}. */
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

    /** Returns whether an instruction is a call, or can throw only by running a class's static initialiser. */
    public boolean runsOtherCode(int index) {
        int opcode = instruction(index).getOpcode();
        return isCall(index) || opcode == Opcodes.NEW || opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC;
    }

    /** Returns an instruction's line number, or -1 if it has none. */
    public int line(int index) {
        return lines[index];
    }

    /**
     * Returns the first line number in the method, or -1 if there is none. The first instruction may have no line,
     * since JaCoCo and Kotlin put code in front of a method's first line.
     */
    public int firstLine() {
        int index = 0;
        while (index + 1 < size() && lines[index] < 0) {
            index++;
        }
        return lines[index];
    }

    public boolean startsLine(int index) {
        return lineStarts.get(index);
    }

    /**
     * If an instruction is a {@code goto} back into the middle of another line, as at the end of a for-each loop,
     * returns that line. Otherwise returns {@link #NO_LOOP}.
     */
    public int loopLine(int index) {
        AbstractInsnNode instruction = instruction(index);
        int target = instruction.getOpcode() == Opcodes.GOTO ? position(((JumpInsnNode) instruction).label) : index;
        return target < index && !startsLine(target) && line(target) != line(index) ? line(target) : NO_LOOP;
    }

    /** Returns the index of a constructor's {@code super(...)} or {@code this(...)} call, or -1 in any other method. */
    public int superCall() {
        return superCall;
    }

    /** Returns the index of the instruction that follows a label. */
    public int position(LabelNode label) {
        return Objects.requireNonNull(positions.get(label));
    }

    /** Returns the exception handlers that cover an instruction, in the order in which the JVM tries them. */
    public List<TryCatchBlockNode> handlers(int index) {
        List<TryCatchBlockNode> covering = new ArrayList<>();
        for (TryCatchBlockNode block : node.tryCatchBlocks) {
            if (position(block.start) <= index && index < position(block.end)) {
                covering.add(block);
            }
        }
        return covering;
    }

    /**
     * Returns the variables that the variable table says are in scope before an instruction. None of them is marked as
     * writable.
     */
    public VariableLayout scope(int index) {
        Scopes current = scopes();
        int start = current.starts.previousSetBit(index);
        VariableLayout scope = current.known.get(start);
        if (scope == null) {
            scope = findScope(start, current.table);
            current.known.put(start, scope);
        }
        return scope;
    }

    /**
     * Returns the declared descriptor of the variable that a store instruction seems to assign, or null if none is
     * known. The variable's scope may begin some instructions after the store.
     */
    @Nullable
    String declaredTypeAfter(int store, int slot) {
        VariableTable table = scopes().table;
        VariableTable.Range nearest = null;
        for (VariableTable.Range range : table.named() ? table.ranges() : List.<VariableTable.Range>of()) {
            if (range.local().slot() == slot
                    && range.end() > store + 1
                    && (nearest == null || range.end() < nearest.end())) {
                nearest = range;
            }
        }
        return nearest == null ? null : nearest.local().descriptor();
    }

    public static boolean storesTo(MethodNode method, int slot) {
        for (AbstractInsnNode next : method.instructions) {
            if (storedSlot(next) == slot) {

                return true;
            }
        }
        return false;
    }

    private Scopes scopes() {
        Scopes current = scopes;
        VariableTable table = fixed != null
                ? fixed
                : missing != null ? missing.of(key) : current != null ? current.table : ownTable();
        if (current == null || current.table != table) {
            current = new Scopes(table);
            scopes = current;
        }
        return current;
    }

    /**
     * Returns the class file's own variable table. Even with {@code -g}, a compiler-generated method may have none; the
     * result then holds just its parameters.
     */
    private VariableTable ownTable() {
        List<VariableTable.Range> ranges = new ArrayList<>();
        if (node.localVariables == null || (node.localVariables.isEmpty() && captures == null)) {
            return new VariableTable(VariableTable.parameters(node, size()), true);
        }
        for (LocalVariableNode variable : node.localVariables) {
            ranges.add(new VariableTable.Range(
                    new VariableLayout.Local(variable.name, variable.desc, variable.signature, variable.index, null),
                    position(variable.start),
                    position(variable.end)));
        }
        return new VariableTable(ranges, true);
    }

    private VariableLayout findScope(int index, VariableTable table) {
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
        for (VariableLayout.Local local : declared(index, table)) {
            locals.put(local.name(), local);
        }
        return new VariableLayout(List.copyOf(locals.values()), hasThis, table.named() || node.maxLocals == 0);
    }

    /**
     * Returns whether this static method takes {@code this} as its first parameter. That is so for an instance method
     * that the {@code reload} command has put into a companion, a helper class for edited methods that cannot be added
     * to the class that is already loaded.
     */
    private boolean takesThis() {
        for (LocalVariableNode variable :
                node.localVariables == null ? List.<LocalVariableNode>of() : node.localVariables) {
            if (variable.index == 0 && variable.name.equals("this") && owner.contains(Edits.COMPANION)) {
                return true;
            }
        }
        return false;
    }

    private List<VariableLayout.Local> declared(int index, VariableTable table) {
        List<VariableLayout.Local> locals = new ArrayList<>();
        for (VariableTable.Range range : table.ranges()) {
            VariableLayout.Local local = range.local();
            // Besides 'this', hide javac's outer instance (this$) and Kotlin's markers of inlined calls ($i$).
            boolean hidden = (local.slot() == 0 && (!isStatic() || takesThis()))
                    || local.name().startsWith("this$")
                    || local.name().startsWith("$i$");
            if (!hidden && range.start() <= index && index < range.end()) {
                int at = locals.size();
                while (at > 0 && locals.get(at - 1).slot() > local.slot()) {
                    at--;
                }
                locals.add(at, local);
            }
        }
        return locals;
    }
}
