package io.rtdebug.agent.breakpoint;

import io.rtdebug.console.model.Location;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the JDK's classes that a location names. It loads them, and initialises none. Runs in premain. */
public final class JdkClasses {
    /** Those whose classes can be named without their package. */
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

    /** Null if it names none. */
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

    /** Null unless it names one with its package, and so can mean no class of the program. */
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
            // As in a stack trace or src.zip, it may begin with its module.
            path = path.startsWith("java.") || path.startsWith("jdk.") ? path.substring(path.indexOf('/') + 1) : path;
            return path.endsWith(".java")
                    ? path.substring(0, path.length() - ".java".length()).replace('/', '.')
                    : "";
        }
        return location.className();
    }
}
