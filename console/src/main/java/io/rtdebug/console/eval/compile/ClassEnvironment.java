package io.rtdebug.console.eval.compile;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.eclipse.jdt.core.compiler.CharOperation;
import org.eclipse.jdt.internal.compiler.classfmt.ClassFileReader;
import org.eclipse.jdt.internal.compiler.classfmt.ClassFormatException;
import org.eclipse.jdt.internal.compiler.env.INameEnvironment;
import org.eclipse.jdt.internal.compiler.env.NameEnvironmentAnswer;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/**
 * Supplies the compiler (ECJ) with the class files that the typed code can see. Where {@link OpenedMembers} lists a
 * class or member that the typed code could not otherwise access, this class supplies a changed class file that makes
 * it public.
 */
final class ClassEnvironment implements INameEnvironment {
    private final ClassSpace space;
    private final OpenedMembers openings;

    ClassEnvironment(ClassSpace space, OpenedMembers openings) {
        this.space = space;
        this.openings = openings;
    }

    @Override
    public @Nullable NameEnvironmentAnswer findType(char[][] compoundName) {
        return find(new String(CharOperation.concatWith(compoundName, '/')));
    }

    @Override
    public @Nullable NameEnvironmentAnswer findType(char[] name, char[][] packageName) {
        return find(new String(CharOperation.concatWith(packageName, name, '/')));
    }

    private @Nullable NameEnvironmentAnswer find(String name) {
        ClassHeader header = space.header(name);
        if (header == null) {
            return null;
        }
        ClassFileReader reader = openings.affects(header)
                ? read(name, adapted(header))
                : header.derived(
                        ClassFileReader.class,
                        ClassFileReader.class,
                        () -> read(name, mayBeLocal(name) && header.isLocal() ? adapted(header) : header.bytes()));
        return new NameEnvironmentAnswer(reader, null);
    }

    private static boolean mayBeLocal(String name) {
        return name.indexOf('$') > 0;
    }

    private byte[] adapted(ClassHeader header) {
        ClassNode node = header.read(ClassReader.SKIP_CODE);
        if (header.isLocal()) {
            asTopLevel(node);
        }
        openings.apply(node);
        ClassWriter writer = new ClassWriter(0);
        node.accept(writer);
        return writer.toByteArray();
    }

    // Makes a local class look like a top-level class. Source code cannot name a local class of another file, but it
    // can name a top-level class that is called, say, Other$1.
    private static void asTopLevel(ClassNode node) {
        node.innerClasses.removeIf(it -> it.name.equals(node.name));
        node.outerClass = null;
        node.nestHostClass = null;
        node.access = OpenedMembers.opened(node.access) & ~Opcodes.ACC_ENUM;
        Set<String> own = Signatures.of(node).variables().stream()
                .map(JavaType.Parameter::name)
                .collect(Collectors.toSet());
        Predicate<Signatures.Shape> borrows = shape -> shape.types()
                .flatMap(JavaType::variableNames)
                .anyMatch(name -> !own.contains(name)
                        && shape.variables().stream().noneMatch(it -> it.name().equals(name)));
        if (borrows.test(Signatures.of(node))) {
            node.signature = null;
            own.clear();
        }
        node.methods.stream()
                .filter(it -> it.name.equals("<init>") || borrows.test(Signatures.of(it)))
                .forEach(it -> it.signature = null);
        node.fields.stream()
                .filter(it ->
                        !Signatures.type(it.signature, it.desc).variableNames().allMatch(own::contains))
                .forEach(it -> it.signature = null);
    }

    private static ClassFileReader read(String name, byte[] bytes) {
        try {
            return new ClassFileReader(bytes, (name + ".class").toCharArray());
        } catch (ClassFormatException e) {
            throw new Refusal("the class file of " + name.replace('/', '.') + " cannot be read by the compiler");
        }
    }

    @Override
    public boolean isPackage(char @Nullable [] @Nullable [] parent, char[] segment) {
        String name = new String(CharOperation.concatWith(parent == null ? new char[0][] : parent, segment, '/'));
        if (name.indexOf('$') >= 0 || space.header(name) != null) {
            return false;
        }
        return Character.isLowerCase(segment[0]) || space.hasPackage(name);
    }

    @Override
    public void cleanup() {
        // There is nothing to release, since the ClassSpace outlives a single compilation.
    }
}
