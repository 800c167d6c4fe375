package io.rtdebug.agent.classes;

import io.rtdebug.console.model.Classes;
import java.io.File;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/** Tells the JDK's, the debugger's and the user's own classes apart. */
public final class ClassOrigins {
    private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();
    private static final ClassLoader PRIVATE = ClassOrigins.class.getClassLoader();

    private static volatile @Nullable String project;

    private ClassOrigins() {}

    /** Returns a class's name as class files spell it, such as {@code a/B$C}. */
    public static String internalName(Class<?> type) {
        return type.getName().replace('.', '/');
    }

    public static boolean isJdk(Class<?> type) {
        return isJdk(type.getModule(), type.getClassLoader());
    }

    public static boolean isJdk(@Nullable Module module, @Nullable ClassLoader loader) {
        if (loader == null || loader == PLATFORM) {
            return true;
        }
        String name = module == null ? null : module.getName();
        return (name != null && name.startsWith("jdk."))
                || loader.getClass().getName().equals("jdk.internal.reflect.DelegatingClassLoader");
    }

    /** Returns the loader, or the platform class loader in place of null, which means the bootstrap class loader. */
    public static ClassLoader orPlatform(@Nullable ClassLoader loader) {
        return loader == null ? PLATFORM : loader;
    }

    /** Returns whether a class is part of the debugger, of its public API, or of code compiled at its console. */
    public static boolean isDebugger(Class<?> type) {
        return isBridge(type) || isDebugger(type.getClassLoader(), internalName(type));
    }

    /** Returns whether a class is one of the debugger's classes in {@code java.lang}, which its inserted code calls. */
    public static boolean isBridge(Class<?> type) {
        return type.getName().startsWith("java.lang.Rtdebug");
    }

    public static boolean isDebugger(@Nullable ClassLoader loader, String name) {
        // The parent is checked because Lombok runs in its own class loader, a child of the loader that the debugger
        // makes for annotation processors.
        if (loader == PRIVATE
                || name.contains(Classes.SNIPPET_MARK)
                || (loader != null && (isOurs(loader) || isOurs(loader.getParent())))) {
            return true;
        }
        return name.startsWith("io/rtdebug/")
                && (name.lastIndexOf('/') == "io/rtdebug".length()
                        || name.startsWith("io/rtdebug/agent/")
                        || name.startsWith("io/rtdebug/console/")
                        || name.startsWith("io/rtdebug/junit/"));
    }

    private static boolean isOurs(@Nullable ClassLoader loader) {
        return loader != null && loader.getClass().getClassLoader() == PRIVATE;
    }

    /**
     * From now on, counts as the user's own code the jars that Maven or Gradle builds beneath the given folder, and the
     * application classes inside a Spring Boot jar.
     */
    public static void adoptJarsBuiltIn(File folder) {
        project = folder.getPath().replace(File.separatorChar, '/');
    }

    /**
     * Returns whether a class is the user's own: it was loaded from a folder, from source by {@code java Foo.java}, or
     * from a jar that {@link #adoptJarsBuiltIn} covers.
     */
    public static boolean isOwn(@Nullable ProtectionDomain domain) {
        String path = filePath(domain);
        return isUnpacked(path)
                || (project != null
                        && (isBuiltIn(project, path)
                                ? !ProgramJars.isBootLoader(domain)
                                : ProgramJars.isBootApplication(domain)));
    }

    /** Returns whether a class was loaded from a folder, or from source by {@code java Foo.java}. */
    public static boolean isUnpacked(@Nullable ProtectionDomain domain) {
        return isUnpacked(filePath(domain));
    }

    private static boolean isUnpacked(String path) {
        return path.endsWith("/") || path.endsWith(".java");
    }

    private static boolean isBuiltIn(String project, String path) {
        String folder = path.substring(0, path.lastIndexOf('/') + 1);
        if (!folder.endsWith("/target/") && !folder.endsWith("/build/libs/")) {
            return false;
        }
        try {
            // On Windows the URL has a slash before the drive.
            String plain = URLDecoder.decode(folder.replace("+", "%2B"), StandardCharsets.UTF_8);
            return plain.startsWith(project + "/") || plain.startsWith("/" + project + "/");
        } catch (IllegalArgumentException notEscaped) {
            return folder.startsWith(project + "/");
        }
    }

    private static String filePath(@Nullable ProtectionDomain domain) {
        CodeSource source = domain == null ? null : domain.getCodeSource();
        URL location = source == null ? null : source.getLocation();
        return location != null && location.getProtocol().equals("file") ? location.getPath() : "";
    }

    /**
     * Returns whether the user wrote a class, judging by where it was loaded from. Unlike {@link #isOwn}, this always
     * counts the jar of {@code java -jar} and a Spring Boot application, and never counts proxies or the debugger.
     */
    public static boolean isUsers(Class<?> type) {
        ProtectionDomain domain = type.getProtectionDomain();
        return (isOwn(domain) || ProgramJars.isBootApplication(domain) || ProgramJars.isMainJar(domain))
                && !Proxies.isProxy(type)
                && !isDebugger(type);
    }
}
