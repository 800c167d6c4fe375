package io.rtdebug.agent.reload;

import io.rtdebug.agent.classes.ClassLookup;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The class loader that a source file's classes belong to, and the folder or jar from which the loader reads those
 * classes.
 */
final class Target {
    final ClassLoader loader;
    final @Nullable ProtectionDomain domain;

    Target(ClassLoader loader, @Nullable ProtectionDomain domain) {
        this.loader = loader;
        this.domain = domain;
    }

    static Target of(Class<?> type) {
        return new Target(type.getClassLoader(), type.getProtectionDomain());
    }

    /** Returns the target of a class that is not loaded yet, or null if the loader has no class file for it. */
    static @Nullable Target ofFile(ClassLoader loader, String internalName) {
        URL file = loader.getResource(internalName + ".class");
        if (file == null) {
            return null;
        }
        String root = file.toString()
                .replaceFirst(
                        "[^/]*(/[^/]*){"
                                + internalName.chars().filter(it -> it == '/').count() + "}$",
                        "");
        try {
            URL location =
                    URI.create(root.replaceFirst("^jar:(file:[^!]*)!/$", "$1")).toURL();
            return new Target(
                    loader,
                    new ProtectionDomain(
                            new CodeSource(location, (java.security.CodeSigner[]) null), null, loader, null));
        } catch (MalformedURLException | IllegalArgumentException notAPlace) {
            return new Target(loader, null);
        }
    }

    /** Returns the first target of each class loader. */
    static List<Target> distinct(Stream<Target> targets) {
        Set<ClassLoader> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        return targets.filter(it -> seen.add(it.loader)).toList();
    }

    /** Returns the named class if this loader itself, rather than a parent, has defined it; otherwise null. */
    @Nullable
    Class<?> loaded(String internalName) {
        Class<?> type = ClassLookup.findLoaded(loader, internalName.replace('/', '.'));
        return type != null && type.getClassLoader() == loader ? type : null;
    }

    /** Returns whether the named class is loaded, or the loader has a class file for it. */
    boolean has(String internalName) {
        return loaded(internalName) != null || loader.getResource(internalName + ".class") != null;
    }
}
