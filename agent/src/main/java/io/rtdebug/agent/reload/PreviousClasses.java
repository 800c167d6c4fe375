package io.rtdebug.agent.reload;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.reload.fit.ClassFiles;
import io.rtdebug.agent.transform.LoadedClasses;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Provides the class files of the program's classes as they were last compiled before the current reload. */
final class PreviousClasses {
    private final LoadedClasses classes;

    PreviousClasses(LoadedClasses classes) {
        this.classes = classes;
    }

    /** Returns the previous class file of the named class, or null if there is no such class. */
    byte @Nullable [] of(Target target, String name) {
        byte[] bytes = classes.bytes(target.loader, name);
        // JaCoCo's instrumentation would look like an edit, so an instrumented class is read from its original class
        // file instead.
        byte[] file = bytes != null && mentions(bytes, "$jacoco") ? ClassLookup.classFile(target.loader, name) : null;
        return file != null ? file : bytes;
    }

    static boolean mentions(byte[] classFile, String name) {
        return new String(classFile, StandardCharsets.UTF_8).contains(name);
    }

    /** Returns the class files of the named classes and of all classes nested in them, by internal name. */
    Map<String, byte[]> withNested(Target target, Collection<String> names) {
        Map<String, byte[]> found = new TreeMap<>();
        Deque<String> open = new ArrayDeque<>(names);
        while (!open.isEmpty()) {
            String name = open.pop();
            byte[] bytes = found.containsKey(name) ? null : of(target, name);
            if (bytes != null) {
                found.put(name, bytes);
                ClassFiles.header(bytes).innerClasses.stream()
                        .map(it -> it.name)
                        .filter(it -> it.startsWith(name + "$"))
                        .forEach(open::add);
            }
        }
        return found;
    }
}
