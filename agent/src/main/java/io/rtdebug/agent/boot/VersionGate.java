package io.rtdebug.agent.boot;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.instrument.Instrumentation;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * The JVM's way in. Not API. The build compiles it for Java 8, so that a JVM too old for the rest is told so and runs on.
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

    // As Journal does, which this JVM cannot load.
    private static void tellRun() {
        String folder = System.getProperty("rtdebug.run");
        if (folder == null) {
            return;
        }
        try (OutputStream journal = new FileOutputStream(new File(folder, "journal"), true)) {
            journal.write(("OLD\t" + version() + "\t\n").getBytes(StandardCharsets.UTF_8));
        } catch (IOException runIsOver) {
            // Nobody would read it.
        }
    }
}
