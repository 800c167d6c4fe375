package io.rtdebug.agent.classes;

import io.rtdebug.console.source.SourceRoots;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Recognises code in a jar that belongs to the program rather than to a library: the jar of {@code java -jar}, and
 * Spring Boot's {@code BOOT-INF/classes}.
 */
public final class ProgramJars {
    private static final @Nullable File MAIN_JAR = mainJar();

    /**
     * Whether the main jar is a Spring Boot jar. The classes at the top level of such a jar are Spring Boot's class
     * loader, not the program.
     */
    private static final boolean IS_BOOT_JAR = isBootJar();

    /** Caches, for each URL that classes are loaded from, whether it refers to {@link #MAIN_JAR}. */
    private static final Map<String, Boolean> IS_MAIN_JAR = new ConcurrentHashMap<>();

    private ProgramJars() {}

    private static @Nullable File mainJar() {
        String classPath = System.getProperty("java.class.path", "");
        try {
            return classPath.endsWith(".jar") && !classPath.contains(File.pathSeparator)
                    ? new File(classPath).getCanonicalFile()
                    : null;
        } catch (IOException unreadable) {
            return null;
        }
    }

    private static boolean isBootJar() {
        if (MAIN_JAR == null) {
            return false;
        }
        try (ZipFile jar = new ZipFile(MAIN_JAR)) {
            return jar.getEntry("org/springframework/boot/loader/") != null;
        } catch (IOException unreadable) {
            return false;
        }
    }

    static boolean isBootLoader(@Nullable ProtectionDomain domain) {
        return IS_BOOT_JAR && isInMainJar(domain);
    }

    public static boolean isBootApplication(@Nullable ProtectionDomain domain) {
        return location(domain).contains("BOOT-INF/classes");
    }

    public static boolean hasMainJar() {
        return MAIN_JAR != null;
    }

    public static boolean isMainJar(@Nullable ProtectionDomain domain) {
        return !IS_BOOT_JAR && isInMainJar(domain);
    }

    private static boolean isInMainJar(@Nullable ProtectionDomain domain) {
        return MAIN_JAR != null && IS_MAIN_JAR.computeIfAbsent(location(domain), key -> isSameFile(domain));
    }

    // Compares canonical files, since one jar can have many names: ./app.jar, a link to it, or a URL with escapes.
    private static boolean isSameFile(@Nullable ProtectionDomain domain) {
        Path file = SourceRoots.location(domain);
        try {
            return file != null && file.toFile().getCanonicalFile().equals(MAIN_JAR);
        } catch (IOException unreadable) {
            return false;
        }
    }

    /** Returns the URL that a class was loaded from, or an empty string if it has none. */
    public static String location(@Nullable ProtectionDomain domain) {
        CodeSource source = domain == null ? null : domain.getCodeSource();
        return source == null || source.getLocation() == null
                ? ""
                : source.getLocation().toString();
    }
}
