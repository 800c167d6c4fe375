package io.rtdebug.console.operation;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.source.Libraries;
import io.rtdebug.console.source.SourceDeclarations;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.SourceRoots;
import io.rtdebug.console.source.Sources;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/** Lists the program's classes, their members and their documentation. */
public final class ClassBrowser {
    private static final int SHOWN_MODIFIERS = Modifier.PRIVATE | Modifier.PROTECTED | Modifier.STATIC;

    private final Classes classes;
    private final CurrentStop current;
    private final JavaOperations java;
    private final ClassResolver names;

    /** The methods that one class of a hierarchy declares, each as its signature in Java syntax. */
    public record Methods(String className, List<String> signatures) {}

    public ClassBrowser(Classes classes, CurrentStop current, JavaOperations java, ClassResolver names) {
        this.classes = classes;
        this.current = current;
        this.java = java;
        this.names = names;
    }

    /**
     * Returns the methods of a class and then of each supertype. Overridden methods are left out, and so are the
     * methods inherited from {@code Object}.
     */
    public List<Methods> methods(Class<?> type, Predicate<String> wanted) {
        List<Methods> found = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (ClassHeader owner : names.hierarchy(type)) {
            List<String> signatures = owner.node().methods.stream()
                    .filter(it -> seen.add(Declarations.key(it.name, it.desc))
                            && isWorthListing(owner, it)
                            && wanted.test(it.name))
                    .sorted(Comparator.comparing(it -> it.name))
                    .map(ClassBrowser::signature)
                    .toList();
            boolean isInheritedFromObject = owner.name().equals("java/lang/Object")
                    && seen.size() > owner.node().methods.size();
            if (!signatures.isEmpty() && !isInheritedFromObject) {
                found.add(new Methods(Exceptions.withoutHost(owner.name().replace('/', '.')), signatures));
            }
        }
        return found;
    }

    private static boolean isWorthListing(ClassHeader owner, MethodNode method) {
        return !method.name.startsWith("<")
                && (method.access & Opcodes.ACC_SYNTHETIC) == 0
                && (Modifier.isPublic(method.access) || !owner.name().startsWith("java/"));
    }

    private static String signature(MethodNode method) {
        Signatures.Shape shape = Signatures.of(method);
        return (Modifier.toString(method.access & SHOWN_MODIFIERS) + " "
                        + shape.result().display() + " " + method.name + shape.displayParameters())
                .strip();
    }

    /**
     * Returns a class's static fields. Returns null if the class is not initialised yet, because
     * reading the fields would initialise it.
     */
    public @Nullable List<EditedFields.Shown> statics(Class<?> type, Predicate<String> wanted) {
        boolean initialising = current.frames().stream()
                .anyMatch(it -> it.declaringClass() == type && it.methodName().equals("<clinit>"));
        if (!initialising && !PrivateAccess.isInitialised(type)) {
            return null;
        }
        return EditedFields.declaredBy(type).stream()
                .filter(it -> it.isStatic() && wanted.test(it.name()))
                .toList();
    }

    /** Returns the sorted names of the loaded classes. */
    public Stream<String> loaded(boolean withTheJdks) {
        return classes.loaded().stream()
                .filter(it -> withTheJdks || !SourceRoots.isJdk(it))
                .map(it -> Edits.hostName(it.getName()))
                .sorted()
                .distinct();
    }

    /** Returns the jars and modules that classes were loaded from, with their versions. */
    public Stream<String> modules() {
        return Libraries.describe(classes.loaded());
    }

    /**
     * Returns the Javadoc of the class or member that a name refers to, or its declaration if it has no Javadoc.
     *
     * @param name a class, a member of the selected frame's class, {@code CLASS.MEMBER} or {@code VARIABLE.MEMBER}
     */
    public String doc(String name) throws Thrown {
        Class<?> named = names.find(name);
        int dot = name.lastIndexOf('.');
        if (named == null && !(dot < 0 && java.place().locals().containsKey(name))) {
            return docOfMember(
                    dot < 0
                            ? Edits.host(current.requireFrame().declaringClass())
                            : names.classOrValue(name.substring(0, dot)),
                    name.substring(dot + 1));
        }
        Class<?> type = named != null ? named : names.classOrValue(name);
        List<String> docs = new SourceDeclarations(names.source(type))
                .docsOfType(JavaType.named(Type.getInternalName(type)).display());
        return docs.isEmpty() ? type.getName() : String.join("\n\n", docs);
    }

    // An overriding method often has no Javadoc of its own, so this searches the class and then each of its supertypes.
    private String docOfMember(Class<?> type, String member) {
        List<String> undocumented = new ArrayList<>();
        for (ClassHeader owner : names.hierarchy(type)) {
            List<String> signatures = signatures(owner, member);
            SourceFile source = signatures.isEmpty() ? null : names.source(owner, type);
            List<String> docs = source == null
                    ? List.of()
                    : new SourceDeclarations(source)
                            .docsOfMember(JavaType.named(owner.name()).display(), member);
            if (!docs.isEmpty()) {
                return String.join("\n\n", docs);
            }
            if (undocumented.isEmpty() && !signatures.isEmpty()) {
                undocumented.addAll(signatures);
                undocumented.add(source == null ? "(" + Sources.notFound(type) + ")" : "(no Javadoc)");
            }
        }
        if (undocumented.isEmpty()) {
            throw new Refusal("there is no class of that name, and " + type.getName() + " has no member " + member
                    + "; 'methods' lists its methods");
        }
        return String.join("\n", undocumented);
    }

    private static List<String> signatures(ClassHeader owner, String member) {
        Stream<String> methods = owner.node().methods.stream()
                .filter(it -> it.name.equals(member) && (it.access & Opcodes.ACC_SYNTHETIC) == 0)
                .map(ClassBrowser::signature);
        Stream<String> fields = owner.node().fields.stream()
                .filter(it -> it.name.equals(member))
                .map(it -> Signatures.type(it.signature, it.desc).display() + " " + member);
        return Stream.concat(methods, fields).toList();
    }
}
