package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.reload.Edits;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the loaded classes that a location could be in. */
final class ClassFinder {
    // Caches the name of each class's source file. The JVM does not report it, so it is read from the class file.
    private static final ClassValue<Optional<String>> FILE_NAMES = new ClassValue<>() {
        @Override
        protected Optional<String> computeValue(Class<?> type) {
            byte[] bytes = classFile(type);
            try {
                return Optional.ofNullable(bytes == null ? null : new ClassSummary(bytes).fileName());
            } catch (IndexOutOfBoundsException notAClassFile) {
                return Optional.empty();
            }
        }
    };

    private ClassFinder() {}

    private static byte @Nullable [] classFile(Class<?> type) {
        return ClassLookup.classFile(type.getClassLoader(), Edits.hostName(ClassOrigins.internalName(type)));
    }

    static List<Class<?>> classesOf(LocationMatcher matcher, LoadedClasses classes) {
        return classes.probeable().stream()
                .filter(type -> couldHold(type, matcher))
                .toList();
    }

    private static boolean couldHold(Class<?> type, LocationMatcher matcher) {
        String name = ClassOrigins.internalName(type);
        String key = matcher.key();
        if (!key.contains(".")) {
            return matcher.matches(name, null);
        }
        if (!matcher.matches(name, key)) {
            return false;
        }
        String simpleName = name.substring(name.lastIndexOf('/') + 1);
        String base = key.substring(0, key.lastIndexOf('.'));
        if (simpleName.equals(base) || simpleName.startsWith(base + "$")) {
            return true;
        }
        // A public top-level Java class must be in the file of its own name, so its class file need not be read. That
        // rule does not hold for a class that "java Foo.java" compiled. Such a class counts as one of the user's own,
        // so the class files of the user's own classes are always read.
        boolean namesItsFile =
                key.endsWith(".java") && Modifier.isPublic(type.getModifiers()) && !simpleName.contains("$");
        return (!namesItsFile || ClassOrigins.isOwn(type.getProtectionDomain()))
                && FILE_NAMES.get(type).equals(Optional.of(key));
    }

    /** Returns the reason why a breakpoint can never be hit, or null if it may still be hit. */
    static @Nullable String whyNeverHit(Breakpoint breakpoint, List<Class<?>> loaded, ProbePolicy policy) {
        if (loaded.isEmpty()) {
            return null;
        }
        if (loaded.stream().noneMatch(it -> policy.mayTouch(ClassOrigins.internalName(it)))) {
            return "the option exclude= covers that class; start without it";
        }
        boolean tooLate =
                breakpoint.location instanceof Location.Load && loaded.stream().allMatch(PrivateAccess::isInitialised);
        return tooLate
                ? "that class is initialised already; put the breakpoint in the options or the config file"
                : null;
    }

    /**
     * Returns whether a class has code at the location's line. Also returns true if the location has no line, or the
     * class file cannot be found.
     */
    static boolean hasCodeAt(Class<?> type, Location location) {
        int line = BreakpointBinder.lineOf(location);
        byte[] bytes = classFile(type);
        return line < 0
                || bytes == null
                || new ClassCode(bytes).methods().stream().anyMatch(it -> it.hasLine(line));
    }

    /**
     * Returns whether it is certain that the breakpoint, which has no place in the {@code loaded} classes, will have
     * none in a class that is loaded later either.
     */
    static boolean cannotBindLater(Breakpoint breakpoint, List<Class<?>> loaded) {
        if (BreakpointBinder.lineOf(breakpoint.location) < 0) {
            return true;
        }
        int line = BreakpointBinder.lineOf(breakpoint.location);
        for (Class<?> type : loaded) {
            byte[] bytes = classFile(type);
            // A line before or after all of this class's code may belong to another top-level class in the same file.
            if (bytes == null || !new LineMover(new ClassCode(bytes), type.getClassLoader()).isGap(line)) {
                return !breakpoint.sawLineNumbers;
            }
        }
        return true;
    }
}
