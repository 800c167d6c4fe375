package io.rtdebug.agent.boot;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.instrument.Instrumentation;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * The first class that the JVM calls, which checks the Java version. The build compiles it for Java 8, so that on a JVM
 * too old for the rest of the agent it can print a message and let the program run. It is not part of the API.
 */
public final class VersionGate {
    private static final int OLDEST = 17;

    private VersionGate() {}

    public static void premain(@Nullable String options, Instrumentation instrumentation) throws Exception {
        if (isNewEnough()) {
            Launcher.premain(options, instrumentation);
        } else if (!System.getProperty("sun.java.command", "").isEmpty()) {
            System.err.println(
                    "rtdebug: this JVM is Java " + version() + " and the agent needs 17, so it runs without stops");
            tellRun();
        }
    }

    public static void main(String[] arguments) throws Exception {
        if (!isNewEnough()) {
            System.err.println("error: rtdebug needs Java 17 or newer, and this is " + version()
                    + "; set RTDEBUG_JAVA_HOME to a newer one");
            System.exit(1);
        }
        Launcher.main(arguments);
    }

    private static String version() {
        String version = System.getProperty("java.specification.version");
        return version.startsWith("1.") ? version.substring(2) : version;
    }

    private static boolean isNewEnough() {
        return Integer.parseInt(version()) >= OLDEST;
    }

    // Tells "rtdebug run" that this JVM is too old, by appending to its journal file. The Journal class normally writes
    // that file, but this JVM cannot load it.
    private static void tellRun() {
        String folder = System.getProperty("rtdebug.run");
        if (folder == null) {
            return;
        }
        try (OutputStream journal = new FileOutputStream(new File(folder, "journal"), true)) {
            journal.write(("OLD\t" + version() + "\t\n").getBytes(StandardCharsets.UTF_8));
        } catch (IOException runIsOver) {
            // The "rtdebug run" process has ended, so nobody would read the entry.
        }
    }
}
