package io.rtdebug.console.eval.past;

import io.rtdebug.console.eval.compile.OpenedMembers;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Cell;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * Estimates from class files what a call would change. After the user has stepped backwards to a recorded moment, typed
 * Java is refused if it would change a shared object, meaning an object that the program may also hold. The estimate
 * uses the declared class of each receiver, and judges JDK methods and abstract methods by their names. So the estimate
 * guards against mistakes, but proves nothing.
 */
final class Effects implements Sharing.Calls {
    private static final int MOST_METHODS = 300;
    private static final Pattern CHANGES = Pattern.compile(
            "(add|put|remove|clear|set|retain|replace|sort|compute|merge|poll|pop|push|offer|take|drain|append|insert|delete|getAnd|compareAnd"
                    + "|increment|decrement|reset|next|previous|read|write|skip|close|flush|flip|submit|execute|shutdown|cancel|complete"
                    + "|save|update|create|send|register|run|accept|call)(\\p{Lu}\\w*)?|\\w+AndGet|reverse");
    /**
     * The JDK classes whose methods are taken not to change the receiver, whatever the methods' names suggest. For
     * example, {@code String.replace} returns a new string.
     */
    private static final Pattern VALUES = Pattern.compile(
            "java/lang/(String|Integer|Long|Class|Math|Character)|java/(math|time|util/stream)/.*|java/util/(Optional\\w*|regex/Pattern|Comparator)|java/io/Print\\w+");

    private static final Pattern CHANGES_AN_ARGUMENT = Pattern.compile(
            "java/util/(Collections|Arrays)\\.(sort|shuffle|reverse|swap|fill|addAll|rotate|copy|replaceAll|setAll|parallel\\w+)");
    private static final Pattern FILLS_AN_ARRAY = Pattern.compile("get(Chars|Bytes)?|read\\w*|nextBytes|toArray");
    private static final Pattern COPIES =
            Pattern.compile("\\w*[iI]terator|\\w*[sS]tream|to(Array|List)|clone|collect|copyOf\\w*|split|matcher");
    /** Methods whose writes are taken to be caching, such as storing a hash code, and so do not count as changes. */
    private static final Set<String> CACHING_CALLS = Set.of("toString", "hashCode", "equals", "compareTo", "getClass");

    private static final Effect UNKNOWN = new Effect(null, true, Sharing.Level.SHARED);

    private final ClassSpace space;
    private final Map<List<Object>, Effect> known = new HashMap<>();

    /**
     * What a call or an instruction would do.
     *
     * @param change the name of the field or method through which it would change a shared object; null if it would
     *     change none
     * @param readsStatics whether its result may depend on more than its receiver and arguments
     * @param result whether the returned object is shared, only contains shared objects, or neither
     */
    record Effect(@Nullable String change, boolean readsStatics, Sharing.Level result) {}

    Effects(ClassSpace space) {
        this.space = space;
    }

    @Override
    public Sharing.Level result(MethodInsnNode call, List<Sharing.Level> operands) {
        return of(call, operands).result();
    }

    Effect of(MethodInsnNode call, List<Sharing.Level> operands) {
        for (ClassHeader owner : space.hierarchy(call.owner.startsWith("[") ? "java/lang/Object" : call.owner)) {
            MethodNode declared = owner.method(call.name, call.desc);
            if (declared != null) {
                boolean hasCode = (declared.access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE)) == 0;
                return hasCode && !isJdk(owner.name())
                        ? ofCode(owner, call, operands)
                        : byName(owner.name(), call, operands);
            }
        }
        return UNKNOWN;
    }

    private static boolean isJdk(String name) {
        return name.matches("(javax?|jdk|sun)/.*");
    }

    private static Effect byName(String owner, MethodInsnNode call, List<Sharing.Level> operands) {
        boolean isStatic = call.getOpcode() == Opcodes.INVOKESTATIC;
        Sharing.Level most = operands.stream().max(Comparator.naturalOrder()).orElse(Sharing.Level.FRESH);
        Sharing.Level first = operands.isEmpty()
                ? Sharing.Level.FRESH
                : operands.get(call.name.equals("arraycopy") && operands.size() > 2 ? 2 : 0);
        boolean changes = isStatic
                ? call.name.equals("arraycopy")
                        || CHANGES_AN_ARGUMENT.matcher(owner + "." + call.name).matches()
                : (CHANGES.matcher(call.name).matches() || (!isJdk(owner) && call.desc.endsWith("V")))
                        && !VALUES.matcher(owner).matches();
        Sharing.Level whole = isStatic ? most : first;
        Type[] parameters = Type.getArgumentTypes(call.desc);
        boolean fills = FILLS_AN_ARRAY.matcher(call.name).matches()
                && IntStream.range(0, parameters.length)
                        .anyMatch(it -> parameters[it].getSort() == Type.ARRAY
                                && operands.size() >= parameters.length
                                && operands.get(operands.size() - parameters.length + it) == Sharing.Level.SHARED);
        return new Effect(
                fills || (changes && first == Sharing.Level.SHARED) ? title(owner, call.name) : null,
                !isJdk(owner)
                        || (owner.equals("java/lang/System") && !call.desc.endsWith("V"))
                        || call.name.equals("now"),
                whole != Sharing.Level.FRESH && COPIES.matcher(call.name).matches()
                        ? Sharing.Level.HOLDER
                        : Sharing.partOf(whole));
    }

    private Effect ofCode(ClassHeader owner, MethodInsnNode call, List<Sharing.Level> operands) {
        List<Object> key = List.of(owner.name(), call.name, call.desc, operands);
        Effect effect = known.get(key);
        if (effect != null || known.size() > MOST_METHODS) {
            return Objects.requireNonNullElse(effect, UNKNOWN);
        }
        // Store an empty effect first, so that if the analysed method is recursive, its call to itself adds nothing and
        // the analysis ends.
        known.put(key, new Effect(null, false, Sharing.Level.FRESH));
        MethodNode method = new MethodNode();
        owner.withCode().methods.stream()
                .filter(it -> it.name.equals(call.name) && it.desc.equals(call.desc))
                .forEach(it -> copy(it, method));
        String change = null;
        boolean readsStatics = false;
        Sharing.Level result = Sharing.Level.FRESH;
        for (var at : Sharing.stacks(owner.name(), method, operands, this).entrySet()) {
            Effect one = ofInstruction(at.getKey(), at.getValue());
            change = change != null || CACHING_CALLS.contains(call.name) ? change : one.change();
            readsStatics |= one.readsStatics();
            Sharing.Level returned = at.getKey().getOpcode() == Opcodes.ARETURN
                    ? Sharing.level(at.getValue().get(at.getValue().size() - 1))
                    : result;
            result = returned.compareTo(result) > 0 ? returned : result;
        }
        effect = new Effect(change == null ? null : title(owner.name(), call.name), readsStatics, result);
        known.put(key, effect);
        return effect;
    }

    // The analysis writes to the MethodNode, so it needs a copy: the ClassHeader's own MethodNode is used by several
    // threads.
    private static void copy(MethodNode from, MethodNode to) {
        to.access = from.access;
        to.name = from.name;
        to.desc = from.desc;
        to.instructions = from.instructions;
        to.tryCatchBlocks = from.tryCatchBlocks;
    }

    /** Returns the effect of one instruction. Callers should ignore the {@code result} of the returned effect. */
    Effect ofInstruction(AbstractInsnNode instruction, List<BasicValue> stack) {
        int opcode = instruction.getOpcode();
        if (instruction instanceof MethodInsnNode call) {
            return of(call, Sharing.operands(call, stack));
        }
        if (instruction instanceof InvokeDynamicInsnNode lambda
                && lambda.bsmArgs.length > 1
                && lambda.bsmArgs[1] instanceof Handle body
                && body.getTag() > Opcodes.H_PUTSTATIC) {
            boolean isStatic = body.getTag() == Opcodes.H_INVOKESTATIC;
            List<Sharing.Level> given = new ArrayList<>(
                    body.getTag() == Opcodes.H_NEWINVOKESPECIAL
                            ? List.of(Sharing.Level.FRESH)
                            : Sharing.operands(lambda, stack));
            // Guess the first argument that the lambda will be given. If the lambda refers to a JDK method, as
            // List::add does, assume that the argument is a container which a stream collector has created. Otherwise
            // assume that it is a shared object.
            given.add(isJdk(body.getOwner()) ? Sharing.Level.HOLDER : Sharing.Level.SHARED);
            return of(
                    new MethodInsnNode(
                            isStatic ? Opcodes.INVOKESTATIC : Opcodes.INVOKEVIRTUAL,
                            body.getOwner(),
                            body.getName(),
                            body.getDesc()),
                    given);
        }
        int target = opcode == Opcodes.PUTFIELD ? 2 : opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE ? 3 : 0;
        boolean writes = target > 0
                ? Sharing.level(stack.get(stack.size() - target)) == Sharing.Level.SHARED
                : opcode == Opcodes.PUTSTATIC;
        String name = instruction instanceof FieldInsnNode field ? field.name : "an array's element";
        return new Effect(
                writes && !name.startsWith("$") ? name : null,
                opcode == Opcodes.GETSTATIC && mayHaveChanged((FieldInsnNode) instruction),
                Sharing.Level.FRESH);
    }

    private boolean mayHaveChanged(FieldInsnNode read) {
        Field field = read.name.startsWith("$") || isJdk(read.owner) ? null : field(read);
        return field != null
                && !(Modifier.isFinal(field.getModifiers())
                        && PrivateAccess.isInitialised(field.getDeclaringClass())
                        && Immutables.isDeeplyImmutable(PrivateAccess.read(field, null)));
    }

    /** Returns the field that an instruction reads, or null if the loaded class has no field of that name. */
    @Nullable
    Field field(FieldInsnNode read) {
        try {
            return Cell.OfField.find(space.load(read.owner), read.name.replace(OpenedMembers.ALIAS, ""));
        } catch (ClassNotFoundException | LinkageError missing) {
            return null;
        }
    }

    private static String title(String owner, String method) {
        return owner.replaceFirst(".*[/$]", "") + "." + method;
    }
}
