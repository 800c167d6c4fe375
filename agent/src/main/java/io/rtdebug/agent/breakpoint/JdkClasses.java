package io.rtdebug.agent.breakpoint;

import io.rtdebug.console.model.Location;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the JDK class that a location names, and loads it without initialising it. This code runs in the agent's
 * premain, so it uses no lambdas or streams, which are slow to start.
 */
public final class JdkClasses {
    /** The packages whose classes a location can name without the package. */
    private static final List<String> COMMON_PACKAGES = List.of(
            "java.lang",
            "java.util",
            "java.util.concurrent",
            "java.util.concurrent.atomic",
            "java.util.concurrent.locks",
            "java.util.regex",
            "java.util.stream",
            "java.io",
            "java.nio",
            "java.nio.file",
            "java.net",
            "java.math",
            "java.text",
            "java.time",
            "java.time.format");

    private JdkClasses() {}

    /** Returns the JDK class that the location names, with or without its package, or null if there is none. */
    public static @Nullable Class<?> named(Location location) {
        Class<?> qualified = qualified(location);
        String name = dottedName(location);
        if (qualified != null || name.isEmpty() || !Character.isUpperCase(name.charAt(0))) {
            return qualified;
        }
        for (String packageName : COMMON_PACKAGES) {
            Class<?> type = Class.forName(Object.class.getModule(), packageName + "." + name.replace('.', '$'));
            if (type != null && (Modifier.isPublic(type.getModifiers()) || name.contains("."))) {
                return type;
            }
        }
        return null;
    }

    /**
     * Returns the JDK class that the location names with its package, or null if there is none. Such a location cannot
     * mean a class of the program.
     */
    static @Nullable Class<?> qualified(Location location) {
        String name = dottedName(location);
        for (int dot = name.lastIndexOf('.'); dot > 0; dot = name.lastIndexOf('.', dot - 1)) {
            String packageName = name.substring(0, dot);
            for (Module module : ModuleLayer.boot().modules()) {
                boolean isJdk =
                        module.getName().startsWith("java.") || module.getName().startsWith("jdk.");
                if (isJdk && module.getPackages().contains(packageName)) {
                    return Class.forName(
                            module, packageName + "." + name.substring(dot + 1).replace('.', '$'));
                }
            }
        }
        return null;
    }

    private static String dottedName(Location location) {
        if (location instanceof Location.FileLine file) {
            String path = file.path();
            // The path may begin with the module's name, as it does in a stack trace or in src.zip.
            path = path.startsWith("java.") || path.startsWith("jdk.") ? path.substring(path.indexOf('/') + 1) : path;
            return path.endsWith(".java")
                    ? path.substring(0, path.length() - ".java".length()).replace('/', '.')
                    : "";
        }
        return location.className();
    }
}
