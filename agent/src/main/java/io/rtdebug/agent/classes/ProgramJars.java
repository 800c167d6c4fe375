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

/** The packed code that is the program's rather than a library's: the jar of {@code java -jar}, and Spring Boot's {@code BOOT-INF/classes}. */
public final class ProgramJars {
    private static final @Nullable File MAIN_JAR = mainJar();

    /** Spring Boot's jar has only its class loader where a plain one has the program. */
    private static final boolean IS_BOOT_JAR = isBootJar();

    /** By the URL that classes come from, whether that is {@link #MAIN_JAR}. */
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

    // By file, since one jar has many names: ./app.jar, a link to it, or a URL with escapes.
    private static boolean isSameFile(@Nullable ProtectionDomain domain) {
        Path file = SourceRoots.location(domain);
        try {
            return file != null && file.toFile().getCanonicalFile().equals(MAIN_JAR);
        } catch (IOException unreadable) {
            return false;
        }
    }

    /** The URL that a class was loaded from; empty if it has none. */
    public static String location(@Nullable ProtectionDomain domain) {
        CodeSource source = domain == null ? null : domain.getCodeSource();
        return source == null || source.getLocation() == null
                ? ""
                : source.getLocation().toString();
    }
}
