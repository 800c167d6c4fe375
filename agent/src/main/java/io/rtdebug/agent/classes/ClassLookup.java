package io.rtdebug.agent.classes;

import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Finds a class loader's loaded classes and class files, without making it load any class. */
public final class ClassLookup {
    private ClassLookup() {}

    /**
     * Returns the class with this binary name if the loader or one of its parents has already loaded it, or else null.
     */
    public static @Nullable Class<?> findLoaded(ClassLoader loader, String name) {
        try {
            Method find = ClassLoader.class.getDeclaredMethod("findLoadedClass", String.class);
            find.setAccessible(true);
            for (ClassLoader next = loader; next != null; next = next.getParent()) {
                if (find.invoke(next, name) instanceof Class<?> type) {
                    return type;
                }
            }
            return null;
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * Returns the class file that a loader has for a class, or null if there is none. If the {@code reload} command has
     * replaced the class, returns the new class file.
     */
    public static byte @Nullable [] classFile(@Nullable ClassLoader loader, String internalName) {
        EditedClass edited = Edits.seenBy(loader, internalName);
        if (edited != null) {
            return edited.bytes();
        }
        ClassLoader finder = loader == null ? ClassLoader.getPlatformClassLoader() : loader;
        try (InputStream in = finder.getResourceAsStream(internalName + ".class")) {
            return in == null ? null : in.readAllBytes();
        } catch (IOException | RuntimeException unreadable) {
            return null;
        }
    }
}
