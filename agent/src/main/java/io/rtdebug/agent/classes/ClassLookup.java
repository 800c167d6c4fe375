package io.rtdebug.agent.classes;

import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Asks a class loader what it has, without making it load anything. */
public final class ClassLookup {
    private ClassLookup() {}

    /** The class of a binary name that a loader or one of its parents has loaded already, if any. */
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

    /** The file that a loader has for a class, if any; after a reload, the one that was taken in its place. */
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
