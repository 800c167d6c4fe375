package io.rtdebug.agent.boot;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Loads the agent into this JVM by starting a helper JVM, since a JVM may not attach to itself. */
final class SelfAttach {
    private static final int SECONDS = 60;

    private SelfAttach() {}

    /** Loads the agent. If that fails, prints the reason and returns false. */
    static boolean attach() {
        boolean interrupted = Thread.interrupted();
        String failure;
        try {
            failure = runHelper();
        } catch (IOException e) {
            failure = String.valueOf(e.getMessage());
        } catch (InterruptedException e) {
            interrupted = true;
            failure = "the thread was interrupted";
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        if (failure != null) {
            System.err.println("error: rtdebug could not load its agent, so the program will not stop (" + failure
                    + "); start the JVM with -javaagent:rtdebug.jar");
        }
        return failure == null;
    }

    private static @Nullable String runHelper() throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        Launcher.jar().getPath(),
                        Launcher.class.getName(),
                        "--load-agent",
                        Long.toString(ProcessHandle.current().pid()))
                .redirectErrorStream(true);
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        Process helper = builder.start();
        try (InputStream output = helper.getInputStream()) {
            if (!helper.waitFor(SECONDS, TimeUnit.SECONDS)) {
                return "attaching took more than " + SECONDS + " s";
            }
            return helper.exitValue() == 0 ? null : new String(output.readAllBytes(), Charset.defaultCharset()).strip();
        } finally {
            helper.destroy();
        }
    }
}
