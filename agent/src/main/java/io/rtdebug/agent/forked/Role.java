package io.rtdebug.agent.forked;

import java.io.File;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The purpose of a JVM under {@code rtdebug run}, as judged from its main class or jar. */
public enum Role {
    /** The JVM runs the user's code. */
    PROGRAM,

    /** The JVM runs a build tool, which may later run the user's code in a separate class loader. */
    BUILD_TOOL,

    /** The JVM is Gradle's client, which hands the build to a daemon. */
    GRADLE_CLIENT,

    /** The JVM never runs the user's code: it is a compiler, a daemon or {@code java -version}. */
    BYSTANDER;

    private static final List<String> BUILD_TOOLS = List.of(
            "org.codehaus.plexus.classworlds.",
            "org.codehaus.classworlds.",
            "org.apache.maven.wrapper.",
            "org.apache.tools.ant.launch.",
            "xsbt.boot.",
            "sbt-launch");
    private static final List<String> GRADLE_CLIENTS = List.of(
            "org.gradle.launcher.GradleMain",
            "org.gradle.wrapper.",
            "gradle-wrapper",
            "gradle-gradle-cli-main",
            "gradle-launcher");
    private static final List<String> SOURCE_LAUNCHER = List.of("jdk.compiler/com.sun.tools.javac.launcher.");
    private static final List<String> BYSTANDERS = List.of(
            "jdk.",
            "java.base/",
            "org.gradle.launcher.daemon.",
            "org.jetbrains.kotlin.daemon.",
            "org.jetbrains.kotlin.cli.",
            "org.jetbrains.kotlin.preloading.",
            "org.mvndaemon.",
            "io.rtdebug.agent.boot.",
            "rtdebug.jar");

    public static Role ofThisJvm() {
        return of(System.getProperty("sun.java.command"), System.getProperty("java.class.path", ""));
    }

    /**
     * Returns the role of a JVM with the given command and class path.
     *
     * @param command the main class or jar, and its arguments; null if a native program created the JVM, and empty if
     *     the JVM runs no program
     */
    static Role of(@Nullable String command, String classPath) {
        if (command == null) {
            return classPath.isEmpty() ? BYSTANDER : PROGRAM;
        }
        boolean isJar = classPath.endsWith(".jar") && command.startsWith(classPath);
        String main = isJar ? new File(classPath).getName() : command;
        if (startsWithAny(main, BUILD_TOOLS)) {
            return BUILD_TOOL;
        }
        if (startsWithAny(main, GRADLE_CLIENTS)) {
            return GRADLE_CLIENT;
        }
        boolean standsBy = main.isEmpty() || (startsWithAny(main, BYSTANDERS) && !startsWithAny(main, SOURCE_LAUNCHER));
        return standsBy ? BYSTANDER : PROGRAM;
    }

    private static boolean startsWithAny(String name, List<String> prefixes) {
        for (String prefix : prefixes) {
            if (name.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }
}
