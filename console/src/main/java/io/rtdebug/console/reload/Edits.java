package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.WeakIdentityMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/**
 * The registry of all classes that reloads (hot swaps) have touched. It holds only names and class files, and so keeps
 * no class loader alive. This class is also used during the agent's {@code premain}, so the code that runs then must
 * use no lambdas, streams or regular expressions, which are slow to start.
 *
 * <p>A loaded class cannot gain methods, so a reload puts new methods into a <i>companion</i>, a helper class such as
 * {@code Cart$Reloaded1}. The original class is the companion's <i>host</i>.
 */
public final class Edits {
    /** The text between the host's name and a number in the name of a companion. */
    public static final String COMPANION = "$Reloaded";

    /** The name that a constructor has in a companion, and in an {@code invokedynamic} instruction. */
    public static final String CONSTRUCTOR = "new";

    /**
     * The name prefix of the helper method that takes the lock for a {@code synchronized} method and then calls that
     * method. The name of the synchronized method follows the prefix.
     */
    public static final String UNDER_LOCK = "access$locked$";

    /**
     * The name of the bootstrap method for the {@code invokedynamic} instructions that a reload writes. Such an
     * instruction replaces a call or field access that the JVM would not resolve as the newest source means.
     */
    public static final String BOOTSTRAP = "linkEdited";

    private static final WeakIdentityMap<ClassLoader, Map<String, EditedClass>> BY_LOADER = new WeakIdentityMap<>();
    private static volatile boolean any;

    private Edits() {}

    /** Returns what reloads have made of a class, or null if no reload has touched it. */
    public static @Nullable EditedClass of(Class<?> type) {
        return any ? of(type.getClassLoader(), Type.getInternalName(type)) : null;
    }

    /**
     * Returns what reloads have made of the named class, or null if no reload has touched it.
     *
     * @param loader the class's defining loader
     */
    public static @Nullable EditedClass of(@Nullable ClassLoader loader, String internalName) {
        Map<String, EditedClass> classes = any ? BY_LOADER.get(loader) : null;
        return classes == null ? null : classes.get(internalName);
    }

    /**
     * Returns what reloads have made of the named class, looking in the given loader and then in each of that loader's
     * parents. Returns null if no reload has touched such a class.
     */
    public static @Nullable EditedClass seenBy(@Nullable ClassLoader loader, String internalName) {
        for (ClassLoader next = any ? loader : null; next != null; next = next.getParent()) {
            EditedClass found = of(next, internalName);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    /**
     * Records what a reload has made of a class.
     *
     * @param edited the new entry; null removes the entry
     */
    public static void put(ClassLoader loader, String internalName, @Nullable EditedClass edited) {
        any = true;
        BY_LOADER.computeIfAbsent(loader, ConcurrentHashMap::new).compute(internalName, (name, old) -> edited);
    }

    /** Returns the name of the host if given a companion's name. Any other name is returned unchanged. */
    public static String hostName(String className) {
        int mark = any ? className.lastIndexOf(COMPANION) : -1;
        int number = mark + COMPANION.length();
        return mark > 0 && className.substring(number).matches("\\d+") ? className.substring(0, mark) : className;
    }

    /** Returns the host if given a companion. Any other class is returned unchanged. */
    public static Class<?> host(Class<?> type) {
        String name = hostName(type.getName());
        try {
            return name.equals(type.getName()) ? type : Class.forName(name, false, type.getClassLoader());
        } catch (ClassNotFoundException onlyLooksLikeOne) {
            return type;
        }
    }

    /**
     * Returns whether a method of a reloaded class or companion holds no code from the newest source, so that its line
     * numbers do not refer to the current file. Such a method only passes calls on, is a generated helper, or is left
     * over from older source.
     */
    public static boolean isLeftOver(@Nullable ClassLoader loader, String className, MethodNode method) {
        EditedClass host = of(loader, hostName(className));
        return host != null && !host.isCurrent(className, method);
    }

    /** Returns whether a reload has touched the class or one of its supertypes. */
    public static boolean hasEditedHierarchy(Class<?> type) {
        return any && supertypes(type).stream().anyMatch(it -> of(it) != null);
    }

    /** Returns the class and its superclasses, followed by all their interfaces. */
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
