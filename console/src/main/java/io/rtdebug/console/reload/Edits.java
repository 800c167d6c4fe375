package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.WeakIdentityMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/** Every class that a reload has touched. It holds names and bytes, and so keeps no loader alive. Runs in premain. */
public final class Edits {
    /** A companion's name is its host's, this, and a number. */
    public static final String COMPANION = "$Reloaded";

    /** What a constructor is called in a companion, and in a call site. */
    public static final String CONSTRUCTOR = "new";

    /** Before the name of a {@code synchronized} method, it names the helper that takes the lock and calls it. */
    public static final String UNDER_LOCK = "access$locked$";

    /** The name of the bootstrap method of the call sites that stand for members which are not plain. */
    public static final String BOOTSTRAP = "linkEdited";

    private static final WeakIdentityMap<ClassLoader, Map<String, EditedClass>> BY_LOADER = new WeakIdentityMap<>();
    private static volatile boolean any;

    private Edits() {}

    /** Null if it is as it was loaded. */
    public static @Nullable EditedClass of(Class<?> type) {
        return any ? of(type.getClassLoader(), Type.getInternalName(type)) : null;
    }

    /** @param loader the one that defines it */
    public static @Nullable EditedClass of(@Nullable ClassLoader loader, String internalName) {
        Map<String, EditedClass> classes = any ? BY_LOADER.get(loader) : null;
        return classes == null ? null : classes.get(internalName);
    }

    /** As a loader or one of its parents has it. */
    public static @Nullable EditedClass seenBy(@Nullable ClassLoader loader, String internalName) {
        for (ClassLoader next = any ? loader : null; next != null; next = next.getParent()) {
            EditedClass found = of(next, internalName);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    /** @param edited null takes the entry away */
    public static void put(ClassLoader loader, String internalName, @Nullable EditedClass edited) {
        any = true;
        BY_LOADER.computeIfAbsent(loader, ConcurrentHashMap::new).compute(internalName, (name, old) -> edited);
    }

    /** The name of a companion's host; any other name stays as it is. */
    public static String hostName(String className) {
        int mark = any ? className.lastIndexOf(COMPANION) : -1;
        int number = mark + COMPANION.length();
        return mark > 0 && className.substring(number).matches("\\d+") ? className.substring(0, mark) : className;
    }

    /** A companion's host; any other class itself. */
    public static Class<?> host(Class<?> type) {
        String name = hostName(type.getName());
        try {
            return name.equals(type.getName()) ? type : Class.forName(name, false, type.getClassLoader());
        } catch (ClassNotFoundException onlyLooksLikeOne) {
            return type;
        }
    }

    /** Whether a method is a forwarder, a helper, or what is left of older source: its lines are then no longer the file's. */
    public static boolean isLeftOver(@Nullable ClassLoader loader, String className, MethodNode method) {
        EditedClass host = of(loader, hostName(className));
        return host != null && !host.isCurrent(className, method);
    }

    /** Whether the class or one of its supertypes has been edited. */
    public static boolean reach(Class<?> type) {
        return any && supertypes(type).stream().anyMatch(it -> of(it) != null);
    }

    /** The class and its superclasses, then all their interfaces. */
    static List<Class<?>> supertypes(Class<?> type) {
        List<Class<?>> found = new ArrayList<>();
        for (Class<?> next = type; next != null; next = next.getSuperclass()) {
            found.add(next);
        }
        if (type.isInterface()) {
            found.add(Object.class);
        }
        for (int i = 0; i < found.size(); i++) {
            for (Class<?> implemented : found.get(i).getInterfaces()) {
                if (!found.contains(implemented)) {
                    found.add(implemented);
                }
            }
        }
        return found;
    }
}
