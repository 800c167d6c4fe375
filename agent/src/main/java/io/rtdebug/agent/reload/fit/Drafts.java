package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import java.lang.reflect.Proxy;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;

/**
 * Holds the drafts of one reload, which are the classes that take part in it, and looks up any class as it will be
 * after the reload. A class has a <i>source form</i>, as last compiled, and a <i>loaded form</i>, with the members that
 * the JVM knows. To <i>carry</i> a class is to make a draft of it although its own source has not changed.
 */
public final class Drafts {
    private final LoadedClasses classes;
    private final List<Draft> all = new ArrayList<>();
    private final IdentityHashMap<ClassLoader, Map<String, Draft>> byLoader = new IdentityHashMap<>();
    private final IdentityHashMap<ClassLoader, Map<String, Optional<EditedClass>>> untouched = new IdentityHashMap<>();
    private final List<Class<?>> loaded;

    public Drafts(LoadedClasses classes) {
        this.classes = classes;
        loaded = classes.probeable();
    }

    /**
     * Adds a class in its new source form.
     *
     * @param type the loaded class; null if it is not loaded
     * @param previous the class file before this reload; null if the class is new
     * @param text the source text, if known
     */
    public void add(
            ClassLoader loader,
            @Nullable ProtectionDomain domain,
            @Nullable Class<?> type,
            byte @Nullable [] previous,
            byte[] bytes,
            @Nullable String text) {
        add(new Draft(
                        loader,
                        type == null ? domain : type.getProtectionDomain(),
                        type,
                        type == null ? null : running(type),
                        previous,
                        bytes,
                        false))
                .text = text;
    }

    /** Adds a loaded class that the source no longer has. */
    public void retire(Class<?> type, byte[] previous) {
        add(new Draft(
                type.getClassLoader(), type.getProtectionDomain(), type, running(type), previous, previous, true));
    }

    /**
     * Carries every class that an earlier reload touched, since this reload may change a member that such a class uses,
     * and the use must then be rewritten.
     */
    void carryEarlierEdits() {
        loaded.stream().filter(it -> Edits.of(it) != null).forEach(this::carry);
    }

    /**
     * Returns the draft of the named class, which must change because another class does. If the named class has no
     * draft yet, this method loads and carries it.
     */
    Draft carry(ClassLoader loader, String name) {
        Draft known = draft(loader, name);
        try {
            return known != null ? known : carry(Class.forName(name.replace('/', '.'), false, loader));
        } catch (ClassNotFoundException | LinkageError missing) {
            throw Draft.cannotTake(name, "of a subclass needs this class, which cannot be loaded");
        }
    }

    Draft carry(Class<?> type) {
        String name = Type.getInternalName(type);
        Draft known = byLoader.getOrDefault(type.getClassLoader(), Map.of()).get(name);
        if (known != null) {
            return known;
        }
        EditedClass edited = Edits.of(type);
        byte[] running = running(type);
        byte[] bytes = edited != null ? edited.bytes() : running;
        return add(new Draft(
                type.getClassLoader(),
                type.getProtectionDomain(),
                type,
                running,
                bytes,
                bytes,
                edited != null && edited.isRetired()));
    }

    private byte[] running(Class<?> type) {
        EditedClass edited = Edits.of(type);
        byte[] bytes = edited != null ? edited.written().get(edited.name()) : classes.original(type);
        if (bytes == null || !classes.isProbeable(type)) {
            throw Draft.cannotTake(
                    Type.getInternalName(type), "needs a change to this class, whose code is not to be had");
        }
        return bytes;
    }

    private Draft add(Draft draft) {
        all.add(draft);
        byLoader.computeIfAbsent(draft.loader, key -> new HashMap<>()).put(draft.name(), draft);
        return draft;
    }

    /** Returns the live list of drafts, which grows as classes are carried. */
    List<Draft> all() {
        return all;
    }

    /** Returns the drafts in an order in which each class comes after its supertypes. */
    List<Draft> supersFirst() {
        return all.stream()
                .sorted(Comparator.comparing(
                        it -> hierarchy(it.loader, it.name()).size()))
                .toList();
    }

    /**
     * Returns, by internal name, the source forms of the drafts and previously reloaded classes that the given loader
     * can see. They cannot be read from the loader's class path, which has older versions of these classes, or none.
     */
    public Map<String, byte[]> sourceForms(ClassLoader loader) {
        Map<String, byte[]> forms = new HashMap<>();
        for (Class<?> type : loaded) {
            EditedClass edited = Edits.of(type);
            if (edited != null && edited == Edits.seenBy(loader, edited.name())) {
                forms.put(edited.name(), edited.bytes());
            }
        }
        all.stream()
                .filter(it -> draft(loader, it.name()) == it)
                .forEach(it -> forms.put(it.name(), it.edited.bytes()));
        return forms;
    }

    @Nullable
    Draft draft(ClassLoader loader, String name) {
        return Stream.iterate(loader, Objects::nonNull, ClassLoader::getParent)
                .flatMap(it ->
                        Stream.ofNullable(byLoader.getOrDefault(it, Map.of()).get(name)))
                .findFirst()
                .orElse(null);
    }

    /**
     * Returns the source and loaded forms of any class, or null if the class is not found. The two forms are the same
     * unless the class has a draft.
     */
    @Nullable
    EditedClass find(ClassLoader loader, @Nullable String name) {
        Draft draft = name == null ? null : draft(loader, name);
        if (draft != null || name == null) {
            return draft == null ? null : draft.edited;
        }
        return untouched
                .computeIfAbsent(loader, key -> new HashMap<>())
                .computeIfAbsent(
                        name,
                        key -> Optional.ofNullable(classes.bytes(loader, name)).map(bytes -> {
                            ClassNode header = ClassFiles.header(bytes);
                            return new EditedClass(
                                    bytes, header, header, Map.of(), Set.of(), Map.of(), Map.of(), false);
                        }))
                .orElse(null);
    }

    /** Returns the class and its superclasses, followed by all their interfaces. */
    List<EditedClass> hierarchy(ClassLoader loader, String name) {
        List<EditedClass> found = new ArrayList<>();
        for (EditedClass next = find(loader, name); next != null; next = find(loader, next.source().superName)) {
            found.add(next);
        }
        for (int i = 0; i < found.size(); i++) {
            for (String implemented : found.get(i).source().interfaces) {
                EditedClass next = find(loader, implemented);
                if (next != null && found.stream().noneMatch(it -> it == next)) {
                    found.add(next);
                }
            }
        }
        return found;
    }

    /** Returns the draft's superclasses, followed by all interfaces that the draft or those superclasses implement. */
    List<EditedClass> above(Draft draft) {
        return hierarchy(draft.loader, draft.name()).stream().skip(1).toList();
    }

    boolean isJdk(ClassLoader loader, String name) {
        return draft(loader, name) == null
                && ClassLoader.getPlatformClassLoader().getResource(name + ".class") != null;
    }

    /** Returns the loaded subtypes of a type, without the type itself. */
    List<Class<?>> subtypes(@Nullable Class<?> type) {
        return loaded.stream()
                .filter(it -> type != null && it != type && type.isAssignableFrom(it))
                .toList();
    }

    /** Returns the subtypes that were generated at run time: proxies, mocks and lambdas. */
    List<Class<?>> generatedSubtypes(@Nullable Class<?> type) {
        return classes.all().stream()
                .filter(it -> type != null && it != type && type.isAssignableFrom(it))
                .filter(it -> Proxy.isProxyClass(it)
                        || it.getName().matches(".*(\\$\\$|\\$MockitoMock\\$|\\$HibernateProxy|\\$ByteBuddy\\$).*"))
                .toList();
    }

    /**
     * Returns whether the JVM lets two classes use each other's private members. The loaded forms decide this, since a
     * nest cannot gain a member once its host is loaded.
     */
    boolean areNestmates(ClassLoader loader, EditedClass one, EditedClass other) {
        return nestOf(loader, one).equals(nestOf(loader, other));
    }

    private String nestOf(ClassLoader loader, EditedClass member) {
        EditedClass host = find(loader, member.loaded().nestHostClass);
        return host != null
                        && host.loaded().nestMembers != null
                        && host.loaded().nestMembers.contains(member.name())
                ? host.name()
                : member.name();
    }

    static boolean sharePackage(String one, String other) {
        return ClassHeader.packageOf(one).equals(ClassHeader.packageOf(other));
    }
}
