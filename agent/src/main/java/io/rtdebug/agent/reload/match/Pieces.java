package io.rtdebug.agent.reload.match;

import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Finds the <i>pieces</i> in one version of a file's classes. A piece is something that the compiler names with a
 * number: a lambda, an anonymous or local class, a synthetic accessor or a switch table.
 */
final class Pieces {
    private final boolean usesNames;
    private final Map<String, Member> numbered = new LinkedHashMap<>();
    private final Map<String, Piece> found = new LinkedHashMap<>();
    private final Map<String, String> bodies = new HashMap<>();

    private record Member(ClassNode type, @Nullable MethodNode method) {}

    Pieces(Map<String, ClassNode> classes, boolean usesNames) {

        this.usesNames = usesNames;
        for (ClassNode type : classes.values()) {
            if (isLocal(type)) {
                numbered.put(type.name, new Member(type, null));
            }
            type.methods.stream()
                    .filter(it -> isLambda(it) || it.name.matches("access\\$\\d+"))
                    .forEach(it -> numbered.put(Piece.id(type.name, it), new Member(type, it)));
        }
        classes.values().forEach(type -> type.methods.forEach(method -> findMadeBy(type, method)));
        numbered.forEach(this::addIfNotMade);
    }

    static boolean isLambda(MethodNode method) {
        return (method.name.contains("lambda$") || method.name.contains("$anonfun"))
                && (method.access & (Opcodes.ACC_PRIVATE | Opcodes.ACC_SYNTHETIC)) != 0;
    }

    private static boolean isLocal(ClassNode type) {
        return type.innerClasses.stream().anyMatch(it -> it.name.equals(type.name) && it.outerName == null)
                || ((type.access & Opcodes.ACC_SYNTHETIC) != 0 && type.name.contains("$"));
    }

    Collection<Piece> all() {
        return found.values();
    }

    /** Returns whether the id or class name is that of a piece, or of a class nested in a piece. */
    boolean isNumbered(String parent) {
        return numbered.keySet().stream().anyMatch(it -> parent.equals(it) || parent.startsWith(it + "$"));
    }

    private void findMadeBy(ClassNode type, MethodNode maker) {
        Body body = new Body(type.name, maker, usesNames);
        if (maker.name.equals("$deserializeLambda$") || body.in(body.all()).allMatch(it -> madeBy(it) == null)) {
            return;
        }

        boolean isPiece = numbered.containsKey(Piece.id(type.name, maker));
        String parent = isPiece ? Piece.id(type.name, maker) : type.name;
        // A piece's place is the method that creates it. All constructors count as one place, since each constructor
        // has a copy of the field initialisers.
        String place = isPiece ? "" : maker.name.equals("<init>") ? maker.name : maker.name + Body.masked(maker.desc);
        for (Body.Range statement : new Statements(body).statements()) {
            for (int index : statement.indexes().toArray()) {
                String id = madeBy(body.at(index));
                // A local class may instantiate itself, which does not count as the place that creates it.
                if (id != null && !found.containsKey(id) && !(type.name + "$").startsWith(id + "$")) {
                    found.put(id, pieceOf(id, parent, place, body, statement, index));
                }
            }
        }
    }

    private Piece pieceOf(String id, String parent, String place, Body maker, Body.Range statement, int index) {
        Member member = Objects.requireNonNull(numbered.get(id));
        String context = Body.masked(statement.indexes().mapToObj(maker::text).collect(Collectors.joining("\n")));
        MethodNode lambda = member.method();
        if (lambda == null) {
            String name = simpleName(member.type());
            return new Piece(
                    id, null, parent, place, shapeOf(member.type()), name.isEmpty() ? context : name, bodyOf(id), true);
        }

        InvokeDynamicInsnNode site = (InvokeDynamicInsnNode) maker.at(index);
        List<String> captures = IntStream.range(Math.max(0, index - Type.getArgumentCount(site.desc)), index)
                .mapToObj(it -> Body.masked(maker.text(it)))
                .toList();
        boolean feedsAStream = index + 1 < statement.to()
                && maker.at(index + 1) instanceof MethodInsnNode call
                && (call.owner.startsWith("java/util/stream/")
                        || call.owner.startsWith("java/util/Optional")
                        || call.name.equals("forEach"));
        String shape = Body.masked(site.name + site.desc + lambda.desc) + captures + Modifier.isStatic(lambda.access);
        return new Piece(member.type().name, lambda, parent, place, shape, context, bodyOf(id), !feedsAStream);
    }

    static String simpleName(ClassNode type) {
        return type.innerClasses.stream()
                .filter(it -> it.name.equals(type.name) && it.innerName != null)
                .map(it -> it.innerName)
                .findFirst()
                .orElse("");
    }

    private static String shapeOf(ClassNode type) {
        Stream<String> captures = type.fields.stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) != 0 && !Modifier.isStatic(it.access))
                .map(it -> it.name + it.desc);
        Stream<String> constructors = type.methods.stream()
                .filter(it -> it.name.equals("<init>") && simpleName(type).isEmpty())
                .map(it -> it.desc);
        // A loaded class cannot gain an override of these methods of Object. Two versions of a class match only if
        // their shapes are equal, so listing the overrides in the shape makes a class that gains an override count as a
        // new class. A new class can be loaded with the override.
        Stream<String> ofObject = type.methods.stream()
                .map(it -> it.name)
                .filter(it -> it.matches("toString|equals|hashCode"))
                .sorted();
        return Body.masked(
                type.superName + type.interfaces + captures.toList() + constructors.toList() + ofObject.toList());
    }

    /**
     * Adds a numbered method or class that no instruction creates, such as an accessor. It has no position to be
     * matched by, and so is matched by its code alone.
     */
    private void addIfNotMade(String id, Member member) {
        String name = member.type().name;
        String parent = member.method() != null ? name : name.substring(0, Math.max(name.lastIndexOf('$'), 0));
        String shape = member.method() != null ? Body.masked(member.method().desc) : shapeOf(member.type());
        found.computeIfAbsent(
                id, key -> new Piece(name, member.method(), parent, "", shape, bodyOf(id), bodyOf(id), false));
    }

    private @Nullable String madeBy(AbstractInsnNode instruction) {
        return instruction.getOpcode() == Opcodes.NEW || instruction instanceof InvokeDynamicInsnNode
                ? usedBy(instruction)
                : null;
    }

    private @Nullable String usedBy(AbstractInsnNode instruction) {
        String id = null;
        if (instruction instanceof InvokeDynamicInsnNode dynamic
                && dynamic.bsmArgs.length > 1
                && dynamic.bsmArgs[1] instanceof Handle handle) {
            id = handle.getOwner() + "." + handle.getName() + handle.getDesc();
        } else if (instruction instanceof MethodInsnNode call) {
            id = call.owner + "." + call.name + call.desc;
        } else if (instruction instanceof FieldInsnNode field && field.name.contains("Switch")) {
            id = field.owner;
        } else if (instruction.getOpcode() == Opcodes.NEW) {
            id = ((TypeInsnNode) instruction).desc;
        }
        return numbered.containsKey(id) ? id : null;
    }

    private String bodyOf(String id) {
        String known = bodies.putIfAbsent(id, "itself");
        if (known != null) {
            return known;
        }

        Member member = Objects.requireNonNull(numbered.get(id));
        StringBuilder text = new StringBuilder();
        for (MethodNode method : member.method() != null
                ? List.of(member.method())
                : member.type().methods.stream().filter(it -> !isLambda(it)).toList()) {
            Body body = new Body(member.type().name, method, usesNames);
            text.append(
                    Body.masked((member.method() == null ? method.name : "") + method.desc + body.text(body.all())));
            body.in(body.all())
                    .flatMap(it -> Stream.ofNullable(usedBy(it)))
                    .forEachOrdered(it -> text.append('{').append(bodyOf(it)).append('}'));
        }
        // Only a digest is kept, since the text of a piece includes that of all the pieces nested in it.
        String digest = UUID.nameUUIDFromBytes(text.toString().getBytes(StandardCharsets.UTF_8))
                .toString();
        bodies.put(id, digest);
        return digest;
    }
}
