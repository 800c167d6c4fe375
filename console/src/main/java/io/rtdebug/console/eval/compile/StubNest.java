package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.Captures;
import io.rtdebug.console.eval.scope.EnclosingMethods;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.source.Token;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.InnerClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The classes that make up the stub, which is the generated source, without method bodies, in which typed Java is
 * compiled. These classes are the frame's top-level class and the classes nested in it. Local and anonymous classes
 * become member classes in the stub, since the generated source could not name them otherwise.
 */
public final class StubNest {
    /** The prefix of the name that the stub gives to a class which the user cannot name, such as an anonymous class. */
    static final String HIDDEN = "$Hidden";

    private static final String NOWHERE = "Console$";

    private final Place place;
    private final Map<String, Member> members = new LinkedHashMap<>();
    private final Set<String> shadowed;
    private final Member top;

    /** One class of the stub. */
    static final class Member {
        final ClassHeader header;
        final @Nullable Member parent;
        final String simpleName;
        final boolean isStatic;
        /**
         * The type variables of enclosing methods that a local class uses. In the stub the class is outside those
         * methods, so the class declares ("borrows") these type variables as its own.
         */
        final List<JavaType.Parameter> borrowed;

        private Member(
                ClassHeader header,
                @Nullable Member parent,
                String simpleName,
                boolean isStatic,
                List<JavaType.Parameter> borrowed) {
            this.header = header;
            this.parent = parent;
            this.simpleName = simpleName;
            this.isStatic = isStatic;
            this.borrowed = borrowed;
        }

        String stubName() {
            return parent == null ? header.name() : parent.stubName() + "$" + simpleName;
        }

        boolean isWithin(Member other) {
            return this == other || (parent != null && parent.isWithin(other));
        }

        /** Returns the names of the type variables that the instance members of this class may use. */
        Set<String> typeVariables() {
            Set<String> names = new HashSet<>(parent == null || isStatic ? Set.of() : parent.typeVariables());
            Stream.concat(Signatures.of(header.node()).variables().stream(), borrowed.stream())
                    .forEach(it -> names.add(it.name()));
            return names;
        }
    }

    /**
     * Collects the frame's class, the classes around it, and their member classes.
     *
     * @param shadowed the simple names of types that have been declared at the console, or are being declared now
     */
    StubNest(Place place, Set<String> shadowed) {
        this.place = place;
        this.shadowed = shadowed;
        ClassHeader header =
                place.classes.isEmpty() ? nowhere(place.packageName()) : place.classes.get(place.classes.size() - 1);
        top = new Member(header, null, header.name().substring(header.name().lastIndexOf('/') + 1), true, List.of());
        members.put(header.name(), top);
        place.classes.forEach(it -> member(it.name()));
        addMemberClasses(top);
    }

    private static ClassHeader nowhere(String packageName) {
        ClassWriter writer = new ClassWriter(0);
        writer.visit(
                Opcodes.V17,
                0,
                packageName.isEmpty() ? NOWHERE : packageName + "/" + NOWHERE,
                null,
                "java/lang/Object",
                null);
        return new ClassHeader(writer.toByteArray());
    }

    private void addMemberClasses(Member owner) {
        for (InnerClassNode inner : owner.header.node().innerClasses) {
            if (owner.header.name().equals(inner.outerName) && inner.innerName != null) {
                member(inner.name);
            }
        }
    }

    /** Adds to the stub the local classes that are in scope and whose simple names match the predicate. */
    void addLocalClasses(Predicate<String> simpleNames) {
        for (ClassHeader around : place.classes) {
            for (InnerClassNode inner : around.node().innerClasses) {
                ClassHeader header =
                        inner.outerName == null && inner.innerName != null && simpleNames.test(inner.innerName)
                                ? place.localClass(inner.innerName)
                                : null;
                if (header != null) {
                    member(header.name());
                }
            }
        }
    }

    Member top() {
        return top;
    }

    /** Returns the class of the stub that the typed Java is compiled in. */
    Member home() {
        return place.classes.isEmpty()
                ? top
                : Objects.requireNonNull(members.get(place.classes.get(0).name()));
    }

    List<Member> members() {
        return List.copyOf(members.values());
    }

    /**
     * Returns the stub's entry for a class, adding the entry if needed. Returns null if the class does not belong to
     * the frame's top-level class.
     */
    @Nullable
    Member member(@Nullable String name) {
        if (name == null || members.containsKey(name) || !name.startsWith(top.header.name() + "$")) {
            return members.get(name);
        }
        ClassHeader header = place.space.header(name);
        InnerClassNode nesting = header == null ? null : header.nesting();
        Member parent = header == null || name.equals(header.parent()) ? null : member(header.parent());
        if (header == null || nesting == null || parent == null || members.containsKey(name)) {
            return members.get(name);
        }
        boolean isStatic = header.isLocal() ? !hasOuterInstance(header, parent.header) : header.is(Opcodes.ACC_STATIC);
        Member member = new Member(
                header, parent, simpleName(header, nesting, parent), isStatic, borrowed(header, parent, isStatic));
        members.put(name, member);
        addMemberClasses(member);
        return member;
    }

    private String simpleName(ClassHeader header, InnerClassNode nesting, Member parent) {
        String name = nesting.innerName;
        boolean nameable = name != null
                && Token.isIdentifier(name)
                && !shadowed.contains(name)
                && (!header.isLocal() || place.classes.contains(header) || place.localClass(name) == header)
                && members.values().stream()
                        .noneMatch(it -> (it.parent == parent || parent.isWithin(it)) && it.simpleName.equals(name));
        return nameable ? name : HIDDEN + members.size() + "$" + (name != null && Token.isIdentifier(name) ? name : "");
    }

    // Looks both for a this$0 field and for a constructor whose first parameter is the enclosing class, since javac
    // omits the field when nothing uses it.
    private static boolean hasOuterInstance(ClassHeader local, ClassHeader parent) {
        MethodNode host = parent.method(local.node().outerMethod, local.node().outerMethodDesc);
        boolean inInstanceCode = host == null || (host.access & Opcodes.ACC_STATIC) == 0;
        return Captures.outerField(local) != null
                || (inInstanceCode
                        && !local.is(Opcodes.ACC_ENUM | Opcodes.ACC_RECORD | Opcodes.ACC_INTERFACE)
                        && local.node().methods.stream()
                                .anyMatch(it ->
                                        it.name.equals("<init>") && it.desc.startsWith("(L" + parent.name() + ";")));
    }

    private List<JavaType.Parameter> borrowed(ClassHeader header, Member parent, boolean isStatic) {
        Signatures.Shape shape = Signatures.of(header.node());
        if (!header.isLocal() || !shape.variables().isEmpty()) {
            return List.of();
        }
        Set<String> used = Stream.of(
                        shape.types(),
                        header.node().fields.stream().map(it -> Signatures.type(it.signature, it.desc)),
                        header.node().methods.stream()
                                .flatMap(it -> Signatures.of(it).types()))
                .flatMap(Function.identity())
                .flatMap(JavaType::variableNames)
                .collect(Collectors.toSet());
        return new EnclosingMethods(header, null, null, place.space)
                .typeVariables().values().stream()
                        .filter(it -> used.contains(it.name())
                                && (isStatic || !parent.typeVariables().contains(it.name())))
                        .toList();
    }

    /** Returns the names, as the compiler sees them in the stub, of the classes that have an enclosing instance. */
    Set<String> innerClasses() {
        return members.values().stream()
                .filter(it -> !it.isStatic)
                .map(Member::stubName)
                .collect(Collectors.toSet());
    }

    /**
     * Removes the type arguments that a local class has only in the stub, where the class declares the type variables
     * of its enclosing methods as its own (see {@code Member.borrowed}). The type must use the stub's class names.
     */
    JavaType withoutBorrowed(JavaType type) {
        return type.map(part -> part instanceof JavaType.Named named
                        && members.values().stream()
                                .anyMatch(it ->
                                        !it.borrowed.isEmpty() && it.stubName().equals(named.name()))
                ? JavaType.named(named.name())
                : part);
    }

    /** Returns a map from the internal name of each class in the stub to the internal name of the real class. */
    public Map<String, String> realNames() {
        Map<String, String> names = new HashMap<>();
        members.forEach((real, member) -> names.put(member.stubName(), real));
        return names;
    }
}
