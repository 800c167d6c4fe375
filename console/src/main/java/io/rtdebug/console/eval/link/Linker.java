package io.rtdebug.console.eval.link;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.compile.CompiledUnit;
import io.rtdebug.console.eval.compile.OpenedMembers;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ConsoleClass;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.past.TypedCode;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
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
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Makes a compiled unit (one declaration, statement or expression that the user typed) runnable. It moves the unit's
 * code into a new class, rewrites the instructions that the JVM would refuse, and defines the classes.
 */
public final class Linker {
    private static final AtomicLong HOSTS = new AtomicLong();
    private static final Pattern HARMLESS =
            Pattern.compile("java/lang/(String|Math|Integer|Long|Short|Byte|Double|Float|Boolean|Character|Enum)");

    private final Place place;
    private final CompiledUnit compiled;
    private final String input;
    private final @Nullable Runnable check;

    /**
     * Creates a linker for one unit.
     *
     * @param check a callback that throws if the user has cancelled. The linked code calls it in every loop and at
     *     every method entry. If it is null, no such calls are inserted.
     */
    public Linker(Place place, CompiledUnit compiled, String input, @Nullable Runnable check) {
        this.input = input;
        this.place = place;
        this.compiled = compiled;
        this.check = check;
    }

    public LinkedUnit link() {
        String hostName = ConsoleClass.PACKAGE + "/Input" + Classes.SNIPPET_MARK + HOSTS.incrementAndGet();
        CodeLifter lifter = new CodeLifter(compiled, hostName);
        List<ClassNode> classes = lifter.lift();
        List<JavaType> types = compiled.types().stream()
                .map(it -> ClassRenamer.apply(it, lifter.names()))
                .toList();
        boolean isNameable = compiled.declaresType()
                || types.stream().flatMap(JavaType::classNames).anyMatch(it -> it.startsWith(hostName + "$"));
        Map<String, ClassHeader> headers = new HashMap<>();
        classes.stream()
                .filter(it -> isNameable)
                .forEach(it -> headers.put(it.name, new ClassHeader(ClassRenamer.bytes(it))));
        MethodNode root =
                compiled.declaresType() ? null : classes.get(0).methods.get(0);
        boolean usesThis = root != null && usesThis(root);
        LinkedCode.Reach reach =
                reach(classes.stream().flatMap(it -> it.methods.stream()).toList());

        Set<String> assigned = assignedFields(classes);
        SnippetPlacement home = chooseHome(classes);
        LiveVariables live = new LiveVariables();
        HostClass host = new HostClass(hostName);
        MemberLinker members = new MemberLinker(place, compiled, home, live);
        // In the recorded past, code is interpreted as the compiler wrote it. A declared method or type may be used
        // there later.
        boolean isInPast = place.frame != null && place.frame.past() != null;
        TypedNames names = isInPast || isNameable || compiled.method() != null
                ? new TypedNames(classes, home, members, place.declared)
                : null;
        Map<String, byte[]> unlinked = new HashMap<>();
        classes.stream().filter(it -> names != null).forEach(it -> unlinked.put(it.name, ClassRenamer.bytes(it)));

        rewrite(classes, new AccessRewriter(home, members, host, lifter.names()), lifter, host);
        try {
            home.define();
            Class<?> hostType = home.load(hostName);
            host.connect(hostType, check == null ? () -> {} : check);
            for (Map.Entry<String, byte[]> file : unlinked.entrySet()) {
                TypedCode.register(home.load(file.getKey()), file.getValue(), Objects.requireNonNull(names));
            }
            Map<String, ConsoleClass> declared = new HashMap<>();
            for (Map.Entry<String, ClassHeader> header : headers.entrySet()) {
                declared.put(header.getKey(), new ConsoleClass(header.getValue(), home.load(header.getKey())));
            }
            MethodHandle handle = root == null
                    ? null
                    : new MemberHandles(home)
                            .find(new Handle(Opcodes.H_INVOKESTATIC, hostName, root.name, root.desc, false), null);
            LinkedCode entry = handle == null || compiled.method() != null
                    ? null
                    : new LinkedCode(
                            handle,
                            compiled,
                            usesThis,
                            live,
                            isInPast ? new TypedCode(hostType, wordsIn(input)) : null,
                            reach,
                            assigned);
            return new LinkedUnit(
                    hostName, hostType, declared, types, entry, root == null ? null : header(root), handle);
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new Refusal("this compiles, but the JVM cannot link it here: " + e);
        }
    }

    private void rewrite(List<ClassNode> classes, AccessRewriter rewriter, CodeLifter lifter, HostClass host) {
        for (ClassNode type : classes) {
            for (MethodNode method : type.methods) {
                rewriter.rewrite(method, type == classes.get(0) ? lifter.ownerOf(method) : null);
                if (check != null) {
                    host.addChecks(method);
                }
            }
        }
        host.addMembers(classes.get(0));
    }

    private static MethodNode header(MethodNode method) {
        return new MethodNode(
                method.access, method.name, method.desc, method.signature, method.exceptions.toArray(new String[0]));
    }

    private boolean usesThis(MethodNode entry) {
        return Type.getArgumentCount(entry.desc) > compiled.parameters().size()
                && Arrays.stream(entry.instructions.toArray())
                        .anyMatch(it -> it instanceof VarInsnNode load && load.var == 0);
    }

    private LinkedCode.Reach reach(List<MethodNode> methods) {
        if (methods.stream().anyMatch(Linker::mayCallProgram)) {
            return LinkedCode.Reach.CALLS;
        }
        return methods.stream()
                        .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                        .anyMatch(this::writes)
                ? LinkedCode.Reach.WRITES
                : LinkedCode.Reach.READS;
    }

    private static Set<String> wordsIn(String java) {
        return JavaLexer.tokens(java).stream()
                .filter(Token::isIdentifier)
                .map(Token::text)
                .collect(Collectors.toSet());
    }

    private static Set<String> assignedFields(List<ClassNode> classes) {
        return classes.stream()
                .flatMap(it -> it.methods.stream())
                .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                .filter(it -> it.getOpcode() == Opcodes.PUTFIELD || it.getOpcode() == Opcodes.PUTSTATIC)
                .map(it -> ((FieldInsnNode) it).name.replace(OpenedMembers.ALIAS, ""))
                .collect(Collectors.toSet());
    }

    /** Returns whether an instruction changes state. Reading a static field counts if it would initialise the class. */
    private boolean writes(AbstractInsnNode instruction) {
        int opcode = instruction.getOpcode();
        if (opcode != Opcodes.GETSTATIC) {
            return opcode == Opcodes.PUTSTATIC
                    || opcode == Opcodes.PUTFIELD
                    || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE);
        }
        try {
            FieldInsnNode read = (FieldInsnNode) instruction;
            Field field = Cell.OfField.find(place.space.load(read.owner), read.name.replace(OpenedMembers.ALIAS, ""));
            // A field of the frame's own class never counts, because that class is already initialised, or is being
            // initialised by this same thread.
            return field != null
                    && !PrivateAccess.isInitialised(field.getDeclaringClass())
                    && (place.frame == null || field.getDeclaringClass() != place.frame.declaringClass());
        } catch (ClassNotFoundException | LinkageError ofTheInput) {
            return false;
        }
    }

    private static boolean mayCallProgram(MethodNode method) {
        return Arrays.stream(method.instructions.toArray())
                .anyMatch(it -> it instanceof InvokeDynamicInsnNode
                        || (it instanceof MethodInsnNode call && !isHarmless(call)));
    }

    // Except for equals, a call is not harmless if it has a parameter of any class but String. The argument may be one
    // of the program's objects, and the JDK method could then call that object's methods.
    private static boolean isHarmless(MethodInsnNode call) {
        return HARMLESS.matcher(call.owner).matches()
                && (call.name.equals("equals") || !call.desc.matches("\\(.*L(?!java/lang/String;).*\\).*"));
    }

    // Prefers a new class loader for the input's classes. A class defined in the program's own loader is never
    // unloaded, so this method puts the classes in the frame's package, and so in that loader, only if they need
    // package access.
    private SnippetPlacement chooseHome(List<ClassNode> classes) {
        SnippetPlacement own = new SnippetPlacement(place.space, classes, null);
        Class<?> neighbour = place.frame == null ? null : place.frame.declaringClass();
        boolean needsPackage = directlyUsedTypes(classes, true).anyMatch(it -> !own.isAccessible(it))
                || classes.stream().anyMatch(this::extendsClassInFramePackage);
        SnippetPlacement home = needsPackage
                        && neighbour != null
                        && neighbour.getClassLoader() != null
                        && !neighbour.getName().startsWith("java.")
                ? new SnippetPlacement(place.space, classes, neighbour)
                : own;
        Optional<Type> hidden = directlyUsedTypes(classes, false)
                .filter(it -> !home.isAccessible(it))
                .findFirst();
        if (hidden.isPresent()) {
            throw new Refusal("the JVM does not let code at this place extend, implement or catch "
                    + hidden.get().getClassName() + "; use a public supertype");
        }
        return home;
    }

    private static Stream<Type> directlyUsedTypes(List<ClassNode> classes, boolean withOverrides) {
        return classes.stream().flatMap(type -> {
            Stream<String> caught = type.methods.stream()
                    .flatMap(it -> it.tryCatchBlocks.stream())
                    .flatMap(it -> Stream.ofNullable(it.type));
            Stream<Type> overrides = type.methods.stream()
                    .filter(it -> withOverrides
                            && (it.access & (Opcodes.ACC_STATIC | Opcodes.ACC_PRIVATE)) == 0
                            && !it.name.equals("<init>"))
                    .map(it -> Type.getMethodType(it.desc));
            return Stream.concat(
                    Stream.concat(caught, Stream.concat(Stream.of(type.superName), type.interfaces.stream()))
                            .map(Type::getObjectType),
                    overrides);
        });
    }

    // A subclass of a class in the frame's package may call a package-private constructor, or override a
    // package-private method, so the subclass must be defined in that package too.
    private boolean extendsClassInFramePackage(ClassNode type) {
        ClassHeader superclass = place.space.header(type.superName);
        return superclass != null && superclass.packageName().equals(place.packageName());
    }
}
