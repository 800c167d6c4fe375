package io.rtdebug.console.eval.types;

import io.rtdebug.console.model.Classes;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The classes that the user's Java input can refer to while the program is stopped in some stack frame. The classes
 * compiled at the console are searched first, and then the classes that are visible to the loader of the frame's class.
 */
public final class ClassSpace {
    private final HeaderCache headers;
    private final Map<String, ConsoleClass> declared;
    private final List<ClassLoader> loaders = new CopyOnWriteArrayList<>();

    /**
     * Creates the space for one class loader.
     *
     * @param loader the class loader; null means the system class loader, which can also see the JDK's classes
     */
    public ClassSpace(HeaderCache headers, Map<String, ConsoleClass> declared, @Nullable ClassLoader loader) {
        this.headers = headers;
        this.declared = declared;
        boolean jdk = loader == null || loader == ClassLoader.getPlatformClassLoader();
        loaders.add(jdk ? ClassLoader.getSystemClassLoader() : loader);
    }

    public ClassLoader loader() {
        return loaders.get(0);
    }

    /**
     * Adds the class loader of the given class to the loaders that are searched. This lets the user's input name the
     * class of a value even if the frame's own loader cannot see that class.
     */
    public void alsoSee(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        if (loader != null
                && loaders.stream().noneMatch(it -> it == loader)
                && !type.getName().contains(Classes.SNIPPET_MARK)) {
            loaders.add(loader);
        }
    }

    public @Nullable ConsoleClass declared(String logicalName) {
        return declared.get(logicalName);
    }

    /** Returns the class compiled at the console that has the given binary name, or null if there is none. */
    public @Nullable Class<?> declaredType(String binaryName) {
        ConsoleClass found = declared.get(logicalName(binaryName));
        return found != null && found.type().getName().equals(binaryName) ? found.type() : null;
    }

    /**
     * Returns the logical name of a class, which is the internal name by which the compiler knows it. For a class
     * compiled at the console, the logical name is always in {@link ConsoleClass#PACKAGE}, whichever package the class
     * was really defined in.
     */
    public static String logicalName(String binaryName) {
        return binaryName.contains(Classes.SNIPPET_MARK)
                ? ConsoleClass.PACKAGE + "/" + binaryName.substring(binaryName.lastIndexOf('.') + 1)
                : binaryName.replace('.', '/');
    }

    public @Nullable ClassHeader header(@Nullable String name) {
        if (name == null || name.contains(Classes.SNIPPET_MARK)) {
            ConsoleClass found = name == null ? null : declared.get(name);
            return found == null ? null : found.header();
        }
        for (ClassLoader loader : loaders) {
            ClassHeader header = headers.find(loader, name);
            if (header != null) {
                return header;
            }
        }
        return null;
    }

    /** Returns what a reload (hot swap) has changed in the named class, or null if no reload has affected the class. */
    public @Nullable EditedClass edited(String name) {
        return loaders.stream()
                .flatMap(it -> Stream.ofNullable(Edits.seenBy(it, name)))
                .findFirst()
                .orElse(null);
    }

    /** Returns a class and all its supertypes, with each class before its superclass. */
    public List<ClassHeader> hierarchy(String name) {
        List<ClassHeader> found = new ArrayList<>();
        Deque<String> open = new ArrayDeque<>(List.of(name));
        while (!open.isEmpty()) {
            ClassHeader header = header(open.pop());
            if (header != null && !found.contains(header)) {
                found.add(header);
                header.node().interfaces.forEach(open::addLast);
                Optional.ofNullable(header.node().superName).ifPresent(open::addFirst);
            }
        }
        return found;
    }

    /** Loads a class without initialising it. */
    public Class<?> load(String name) throws ClassNotFoundException {
        ConsoleClass found = declared.get(name);
        if (found != null) {
            return found.type();
        }
        for (ClassLoader loader : loaders) {
            if (loaders.size() == 1 || headers.find(loader, name) != null) {
                return Class.forName(name.replace('/', '.'), false, loader);
            }
        }
        return Class.forName(name.replace('/', '.'), false, loader());
    }

    /**
     * Returns the class that a qualified name such as {@code java.util.Map.Entry} refers to, or null if there is none.
     */
    public @Nullable ClassHeader byQualifiedName(String dotted) {
        StringBuilder name = new StringBuilder(dotted.replace('.', '/'));
        while (true) {
            ClassHeader header = header(name.toString());
            int slash = name.lastIndexOf("/");
            if (header != null || slash < 0) {
                return header;
            }
            name.setCharAt(slash, '$');
        }
    }

    /**
     * Returns whether a package is known to exist. Class loaders cannot list their packages, so a package may exist
     * even if this returns false.
     */
    public boolean hasPackage(String slashed) {
        String dotted = slashed.replace('/', '.');
        Predicate<String> within = name -> name.equals(dotted) || name.startsWith(dotted + ".");
        if (ModuleLayer.boot().modules().stream()
                .flatMap(it -> it.getPackages().stream())
                .anyMatch(within)) {
            return true;
        }
        for (ClassLoader loader = loader(); loader != null; loader = loader.getParent()) {
            if (Arrays.stream(loader.getDefinedPackages()).map(Package::getName).anyMatch(within)) {
                return true;
            }
        }
        return loader().getResource(slashed + "/") != null;
    }
}
