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

/** The classes of one reload, and all the others as they will be once it is taken. */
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
     * @param type null if it is not loaded
     * @param previous null if it is new
     * @param text its source, if known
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

    /** Adds every class that an earlier reload touched, since what it uses may no longer be plain. */
    void carryEarlierEdits() {
        loaded.stream().filter(it -> Edits.of(it) != null).forEach(this::carry);
    }

    /** The draft of a class that must change for another's sake. */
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

    /** It grows as classes are carried. */
    List<Draft> all() {
        return all;
    }

    /** Each class after its supertypes. */
    List<Draft> fromTheTop() {
        return all.stream()
                .sorted(Comparator.comparing(
                        it -> hierarchy(it.loader, it.name()).size()))
                .toList();
    }

    /** By internal name, the source forms that a loader sees, where its class path has older ones or none. */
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

    /** Any class by its two forms, which are the same unless it is a draft. Null if it is missing. */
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

    /** A class and its superclasses, then all their interfaces. */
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

    /** Without the class itself. */
    List<EditedClass> above(Draft draft) {
        return hierarchy(draft.loader, draft.name()).stream().skip(1).toList();
    }

    boolean isJdk(ClassLoader loader, String name) {
        return draft(loader, name) == null
                && ClassLoader.getPlatformClassLoader().getResource(name + ".class") != null;
    }

    /** The loaded classes below one. */
    List<Class<?>> subtypes(@Nullable Class<?> type) {
        return loaded.stream()
                .filter(it -> type != null && it != type && type.isAssignableFrom(it))
                .toList();
    }

    /** The classes below one that were made at run time: proxies, mocks and lambdas. */
    List<Class<?>> generatedSubtypes(@Nullable Class<?> type) {
        return classes.all().stream()
                .filter(it -> type != null && it != type && type.isAssignableFrom(it))
                .filter(it -> Proxy.isProxyClass(it)
                        || it.getName().matches(".*(\\$\\$|\\$MockitoMock\\$|\\$HibernateProxy|\\$ByteBuddy\\$).*"))
                .toList();
    }

    /** Whether the JVM lets each use the other's private members. A nest cannot gain a member once its host is loaded. */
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
