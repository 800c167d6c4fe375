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
    // The JVM does not tell a class's source file, so it is read from the class file.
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
        // A public top-level Java class is in the file of its name, but for one that "java Foo.java" compiled.
        boolean namesItsFile =
                key.endsWith(".java") && Modifier.isPublic(type.getModifiers()) && !simpleName.contains("$");
        return (!namesItsFile || ClassOrigins.isOwn(type.getProtectionDomain()))
                && FILE_NAMES.get(type).equals(Optional.of(key));
    }

    /** Null unless it is plain that a breakpoint can never be hit. */
    static @Nullable String whyNever(Breakpoint breakpoint, List<Class<?>> loaded, ProbePolicy policy) {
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

    /** True also if its class file is not to be had. */
    static boolean hasCodeAt(Class<?> type, Location location) {
        int line = BreakpointBinder.lineOf(location);
        byte[] bytes = classFile(type);
        return line < 0
                || bytes == null
                || new ClassCode(bytes).methods().stream().anyMatch(it -> it.hasLine(line));
    }

    /** Whether no class that is yet to be loaded could bind a breakpoint that these have not. */
    static boolean isSettled(Breakpoint breakpoint, List<Class<?>> loaded) {
        if (BreakpointBinder.lineOf(breakpoint.location) < 0) {
            return true;
        }
        int line = BreakpointBinder.lineOf(breakpoint.location);
        for (Class<?> type : loaded) {
            byte[] bytes = classFile(type);
            // Past either end there may be a second top-level class.
            if (bytes == null || !new LineMover(new ClassCode(bytes), type.getClassLoader()).isGap(line)) {
                return !breakpoint.sawLineNumbers;
            }
        }
        return true;
    }
}
