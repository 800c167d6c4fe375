package io.rtdebug.console.past;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.source.SourceRoots;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Finds the code that the program's classes had at a recorded moment, and chooses methods as the JVM does. */
final class Library {
    private static final ClassValue<Optional<CodeClass>> OF_JDK = new ClassValue<>() {
        @Override
        protected Optional<CodeClass> computeValue(Class<?> type) {
            try (InputStream file = type.getModule().getResourceAsStream(Type.getInternalName(type) + ".class")) {
                return file == null ? Optional.empty() : Optional.of(new CodeClass(type, file.readAllBytes(), null));
            } catch (IOException unreadable) {
                return Optional.empty();
            }
        }
    };

    private final Past.ClassFiles files;
    private final Map<Class<?>, CodeClass> classes = new ConcurrentHashMap<>();
    private final Map<Class<?>, Map<String, Optional<CodeClass.Method>>> chosen = new ConcurrentHashMap<>();
    private final Set<Class<?>> initialised = ConcurrentHashMap.newKeySet();

    Library(Past.ClassFiles files) {
        this.files = files;
    }

    static Refusal cannotRun(String why) {
        return new Refusal("this cannot run in the past, because " + why + "; 'present' returns to the real stop");
    }

    private CodeClass of(Class<?> type) {
        CodeClass known = SourceRoots.isJdk(type) ? OF_JDK.get(type).orElse(null) : TypedCode.of(type);
        known = known != null ? known : classes.get(type);
        if (known == null) {
            byte[] file = SourceRoots.isJdk(type) || type.isHidden() ? null : files.of(type);
            if (file == null) {
                throw cannotRun("the code that " + type.getName() + " runs is not known");
            }
            known = new CodeClass(type, file, null);
            classes.put(type, known);
        }
        return known;
    }

    /** Returns the method that a class declares or inherits, or null if there is none (JVMS 5.4.3.3). */
    CodeClass.@Nullable Method find(Class<?> type, String method) {
        Map<String, Optional<CodeClass.Method>> known = chosen.computeIfAbsent(type, key -> new ConcurrentHashMap<>());
        return known.computeIfAbsent(method, key -> Optional.ofNullable(search(type, method, any -> true)))
                .orElse(null);
    }

    /** Returns the method that a virtual call of {@code declared} runs on an object of a class (JVMS 5.4.6). */
    CodeClass.@Nullable Method select(Class<?> type, CodeClass.Method declared) {
        if (declared.is(Opcodes.ACC_PRIVATE | Opcodes.ACC_FINAL) || type == declared.owner.type) {
            return declared;
        }
        String method = declared.node.name + declared.node.desc;
        Predicate<CodeClass.Method> overrides = it -> !it.is(Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC)
                && (declared.is(Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)
                        || it.owner.type.getPackageName().equals(declared.owner.type.getPackageName()));
        CodeClass.Method nearest = find(type, method);
        return nearest == null || overrides.test(nearest) ? nearest : search(type, method, overrides);
    }

    private CodeClass.@Nullable Method search(Class<?> type, String method, Predicate<CodeClass.Method> accepts) {
        Set<Class<?>> interfaces = new LinkedHashSet<>();
        for (Class<?> next = type; next != null; next = next.isInterface() ? Object.class : next.getSuperclass()) {
            CodeClass.Method found = next.isArray() || Lambdas.isLambda(next) ? null : of(next).declared(method);
            if (found != null && accepts.test(found)) {
                return found;
            }
            addInterfaces(next, interfaces);
        }
        List<CodeClass.Method> inherited = interfaces.stream()
                .flatMap(it -> Stream.ofNullable(of(it).declared(method)))
                .filter(it -> !it.is(Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC))
                .toList();
        return inherited.stream()
                .filter(it -> inherited.stream()
                        .noneMatch(other -> other != it && it.owner.type.isAssignableFrom(other.owner.type)))
                .min(Comparator.comparing(it -> it.is(Opcodes.ACC_ABSTRACT)))
                .orElse(null);
    }

    private static void addInterfaces(Class<?> type, Set<Class<?>> found) {
        for (Class<?> implemented : type.getInterfaces()) {
            if (found.add(implemented)) {
                addInterfaces(implemented, found);
            }
        }
    }

    /**
     * Initialises a class, as the JVM does before the class is used.
     *
     * @throws Refusal if that would run an initialiser that the user or a library wrote
     */
    void initialise(Class<?> type) {
        if (initialised.contains(type)) {
            return;
        }
        if (!PrivateAccess.isInitialised(type) && !isBeingInitialisedHere(type)) {
            if (!SourceRoots.isJdk(type)) {
                requireNoInitialiser(type);
            }
            try {
                PrivateAccess.lookup().in(type).ensureInitialized(type);
            } catch (IllegalAccessException | LinkageError failed) {
                throw cannotRun(type.getName() + " cannot be initialised");
            }
        }
        initialised.add(type);
    }

    private void requireNoInitialiser(Class<?> type) {
        CodeClass.Method initialiser = of(type).declared("<clinit>()V");
        if (initialiser != null) {
            // The class that javac generates for a switch over enums only reads the enums' constants.
            if (!type.isSynthetic()) {
                throw cannotRun("it would initialise " + type.getName() + ", which the program has not used yet");
            }
            for (AbstractInsnNode instruction : initialiser.node.instructions) {
                if (instruction instanceof MethodInsnNode call) {
                    initialise(initialiser.owner.load(call.owner));
                }
            }
        }
        Set<Class<?>> above = new LinkedHashSet<>();
        addInterfaces(type, above);
        above.removeIf(it -> SourceRoots.isJdk(it)
                || of(it).node.methods.stream()
                        .allMatch(method -> (method.access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_STATIC)) != 0));
        Stream.concat(Stream.ofNullable(type.getSuperclass()), above.stream()).forEach(this::initialise);
    }

    private static boolean isBeingInitialisedHere(Class<?> type) {
        return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(frames -> frames.anyMatch(it ->
                        it.getDeclaringClass() == type && it.getMethodName().equals("<clinit>")));
    }
}
