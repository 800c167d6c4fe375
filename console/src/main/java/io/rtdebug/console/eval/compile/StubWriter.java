package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.source.Token;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.RecordComponentNode;

/**
 * Writes the stub: Java source for the frame's top-level class that has declarations but no method bodies. The user's
 * input is compiled inside the stub, so that it has the same lexical scope as the frame's code:
 *
 * <pre>class Main { int total; class Room { String kind(); INPUT } }</pre>
 */
final class StubWriter {
    private static final int ACCESS = Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED | Opcodes.ACC_PRIVATE;
    private static final Set<String> USED_WITHOUT_BEING_NAMED = Set.of("<init>", "iterator", "close");

    private final Place place;
    private final StubNest nest;
    private final OpenedMembers openings;
    private final Predicate<String> wanted;
    private final Map<StubNest.Member, String> bodies = new HashMap<>();
    private final Map<StubNest.Member, ClassNode> written = new HashMap<>();
    private final Set<String> replaced;

    /**
     * Creates a writer.
     *
     * @param wanted tests whether a field or method of a given name needs to be written
     * @param replaced the real fields (by name) and methods (by {@link Declarations#key}) to leave out, because a
     *     declaration made at the console replaces them
     */
    StubWriter(Place place, StubNest nest, OpenedMembers openings, Predicate<String> wanted, Set<String> replaced) {
        this.place = place;
        this.nest = nest;
        this.openings = openings;
        this.wanted = wanted;
        this.replaced = replaced;
    }

    /** The stub's source before and after the input. The input is the last member of its class. */
    record Halves(String before, String after) {}

    Halves write() {
        // Writing one class may add a local class to the stub, so repeat until every class has been written.
        while (bodies.size() < nest.members().size()) {
            nest.members().stream()
                    .filter(it -> !bodies.containsKey(it))
                    .toList()
                    .forEach(it -> bodies.put(it, classOpening(it)));
        }
        StringBuilder before = new StringBuilder();
        append(nest.top(), before);
        int depth = 0;
        for (StubNest.Member around = nest.home(); around != null; around = around.parent) {
            depth++;
        }
        return new Halves(before.toString(), "\n" + "}".repeat(depth));
    }

    /**
     * Returns the class data from which the given class of the stub was written, including the public aliases that were
     * added for members which the input could not otherwise access.
     */
    ClassNode written(StubNest.Member member) {
        return Objects.requireNonNull(written.get(member));
    }

    private void append(StubNest.Member member, StringBuilder out) {
        out.append(bodies.get(member));
        nest.members().stream()
                .filter(it -> it.parent == member)
                .sorted(Comparator.comparing(nest.home()::isWithin))
                .forEach(it -> append(it, out));
        out.append(nest.home().isWithin(member) ? "" : "}\n");
    }

    private String classOpening(StubNest.Member member) {
        ClassNode node = member.header.node();
        if (openings.affects(member.header)) {
            node = member.header.read(ClassReader.SKIP_CODE);
            openings.apply(node);
        }
        written.put(member, node);
        TypeWriter types = new TypeWriter(place, nest, member, member.typeVariables());
        StringBuilder out = new StringBuilder(head(member, node, types)).append(" {\n");
        if (isEnum(member)) {
            Stream<String> constants = node.fields.stream()
                    .filter(it -> (it.access & Opcodes.ACC_ENUM) != 0)
                    .map(it -> it.name);
            out.append(constants.filter(Token::isIdentifier).collect(Collectors.joining(", ", "", ";\n")));
        }
        for (FieldNode field : node.fields) {
            out.append(isWritten(member, field) ? field(member, field, types) : "");
        }
        for (MethodNode method : node.methods) {
            out.append(isWritten(member, method) ? method(member, method, types) : "");
        }
        return out.toString();
    }

    static boolean isEnum(StubNest.Member member) {
        return "java/lang/Enum".equals(member.header.node().superName) && member.header.is(Opcodes.ACC_ENUM);
    }

    /**
     * Returns whether the class is the body of an enum constant. Source code cannot declare such a class as a subclass
     * of the enum.
     */
    static boolean isConstantBody(StubNest.Member member) {
        return member.header.is(Opcodes.ACC_ENUM) && !isEnum(member);
    }

    private static boolean isRecord(StubNest.Member member) {
        return "java/lang/Record".equals(member.header.node().superName);
    }

    private static List<RecordComponentNode> components(StubNest.Member member) {
        return Objects.requireNonNullElse(member.header.node().recordComponents, List.of());
    }

    private String head(StubNest.Member member, ClassNode node, TypeWriter types) {
        int access = member.header.isLocal() || openings.opensType(node.name)
                ? Opcodes.ACC_PUBLIC
                : member.header.modifiers();
        String head =
                Modifier.toString(access & ACCESS) + (member.parent != null && member.isStatic ? " static " : " ");
        Signatures.Shape shape = Signatures.of(node);
        String name =
                member.simpleName + types.declare(member.borrowed.isEmpty() ? shape.variables() : member.borrowed);
        String interfaces = shape.parameters().stream()
                .skip(1)
                .filter(it -> it instanceof JavaType.Named named && types.name(named.name()) != null)
                .map(types::write)
                .collect(Collectors.joining(", "));
        boolean isInterface = member.header.is(Opcodes.ACC_INTERFACE);
        String supers = interfaces.isEmpty() ? "" : (isInterface ? " extends " : " implements ") + interfaces;
        if (member.header.is(Opcodes.ACC_ANNOTATION)) {
            return head + "@interface " + name;
        }
        if (isEnum(member)) {
            return head + "enum " + name + supers;
        }
        if (isRecord(member)) {
            MethodNode canonical = member.header.method("<init>", canonicalDescriptor(member));
            List<String> components = components(member).stream()
                    .map(it -> types.write(Signatures.type(it.signature, it.descriptor)) + " " + it.name)
                    .toList();
            return head + "record " + name + parameters(components, canonical == null ? 0 : canonical.access) + supers;
        }
        Stream<String> permitted = Stream.ofNullable(node.permittedSubclasses)
                .flatMap(List::stream)
                .flatMap(it -> Stream.ofNullable(types.name(it)));
        String permits = TypeWriter.join(permitted, " permits ", ", ", "");
        head += permits.isEmpty() ? "" : "sealed ";
        if (isInterface) {
            return head + "interface " + name + supers + permits;
        }
        String superclass = isConstantBody(member) || node.superName == null
                ? ""
                : " extends " + types.write(shape.parameters().get(0));
        return head + Modifier.toString(member.header.modifiers() & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_FINAL))
                + " class " + name + superclass + supers + permits;
    }

    private static String canonicalDescriptor(StubNest.Member member) {
        return components(member).stream().map(it -> it.descriptor).collect(Collectors.joining("", "(", ")V"));
    }

    private boolean isWritten(StubNest.Member member, FieldNode field) {
        boolean implicit = (field.access & (Opcodes.ACC_SYNTHETIC | Opcodes.ACC_ENUM)) != 0
                || components(member).stream().anyMatch(it -> it.name.equals(field.name));
        return !implicit
                && Token.isIdentifier(field.name)
                && wanted.test(field.name)
                && !(member == nest.home() && replaced.contains(field.name));
    }

    private String field(StubNest.Member member, FieldNode field, TypeWriter types) {
        int access = field.access & (ACCESS | Opcodes.ACC_STATIC | Opcodes.ACC_FINAL);
        boolean beingInitialised = member == nest.home()
                && place.frame != null
                && place.frame.methodName().equals((access & Opcodes.ACC_STATIC) == 0 ? "<init>" : "<clinit>")
                && field.value == null;
        if (beingInitialised && !member.header.is(Opcodes.ACC_INTERFACE)) {
            access &= ~Opcodes.ACC_FINAL;
        }
        return Modifier.toString(access) + " " + types.write(Signatures.type(field.signature, field.desc)) + " "
                + field.name + ";\n";
    }

    private boolean isWritten(StubNest.Member member, MethodNode method) {
        boolean isConstructor = method.name.equals("<init>");
        boolean implicit = (method.access & (Opcodes.ACC_SYNTHETIC | Opcodes.ACC_BRIDGE)) != 0
                || (isEnum(member)
                        && (isConstructor
                                || method.name.equals("values")
                                || (method.name.equals("valueOf") && method.desc.startsWith("(Ljava/lang/String;)"))));
        // A lambda needs the abstract methods of its interface, even if the input does not name them.
        boolean needed = wanted.test(method.name)
                || USED_WITHOUT_BEING_NAMED.contains(method.name)
                || member.header.is(Opcodes.ACC_ABSTRACT);
        return !implicit
                && needed
                && (isConstructor || Token.isIdentifier(method.name))
                && !(member == nest.home() && replaced.contains(Declarations.key(method.name, method.desc)));
    }

    private static String method(StubNest.Member member, MethodNode method, TypeWriter types) {
        int access = method.access & (ACCESS | Opcodes.ACC_STATIC | Opcodes.ACC_FINAL | Opcodes.ACC_ABSTRACT);
        boolean isDefault = member.header.is(Opcodes.ACC_INTERFACE)
                && (access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_STATIC | Opcodes.ACC_PRIVATE)) == 0;
        Signatures.Shape shape = Signatures.of(method);
        List<JavaType> parameters = shape.parameters();
        if (method.name.equals("<init>") && parameters.size() == Type.getArgumentCount(method.desc)) {
            // Drop the parameters that the compiler added: the enclosing instance at the start, and the captured
            // variables at the end.
            int first = Math.min(member.isStatic ? 0 : 1, parameters.size());
            parameters = parameters.subList(
                    first,
                    Math.max(first, parameters.size() - member.header.captures().size()));
        }
        String declaration =
                signature(method.name.equals("<init>") ? member.simpleName : null, method, shape, parameters, types);
        return Modifier.toString(access)
                + (isDefault ? " default " : " ")
                + declaration
                + ((access & Opcodes.ACC_ABSTRACT) == 0 ? " {}\n" : ";\n");
    }

    /** Returns the source of a static method with an empty body, which represents a method declared at the console. */
    static String consoleMethod(MethodNode method, TypeWriter types) {
        Signatures.Shape shape = Signatures.of(method);
        return "public static " + signature(null, method, shape, shape.parameters(), types) + " {}\n";
    }

    private static String signature(
            @Nullable String constructorName,
            MethodNode method,
            Signatures.Shape shape,
            List<JavaType> parameters,
            TypeWriter outer) {
        TypeWriter types = outer.with(shape.variables());
        List<String> declared = IntStream.range(0, parameters.size())
                .mapToObj(i -> types.write(parameters.get(i)) + " " + parameterName(method, i, parameters.size()))
                .toList();
        return types.declare(shape.variables())
                + (constructorName != null ? constructorName : types.write(shape.result()) + " " + method.name)
                + parameters(declared, method.access)
                + TypeWriter.join(shape.thrown().stream().map(types::write), " throws ", ", ", "");
    }

    // Uses the parameter's name from the class file if one is recorded there, because the parameters of a record's
    // canonical constructor must have the same names as the record's components.
    private static String parameterName(MethodNode method, int index, int count) {
        String name = method.parameters != null && method.parameters.size() == count
                ? method.parameters.get(index).name
                : null;
        return name != null && Token.isIdentifier(name) ? name : "p" + index;
    }

    private static String parameters(List<String> declared, int access) {
        String list = String.join(", ", declared);
        return "(" + ((access & Opcodes.ACC_VARARGS) == 0 ? list : list.replaceFirst("\\[] (\\S+)$", "... $1")) + ")";
    }
}
