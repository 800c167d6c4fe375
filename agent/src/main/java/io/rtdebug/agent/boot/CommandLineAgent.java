package io.rtdebug.agent.boot;

import java.lang.instrument.Instrumentation;
import org.jspecify.annotations.Nullable;

/**
 * Receives the JVM's {@link Instrumentation} when the jar is run with {@code java -jar rtdebug.jar}, without
 * {@code -javaagent}. This class is not part of the API.
 */
final class CommandLineAgent {
    static volatile @Nullable Instrumentation instrumentation;

    private CommandLineAgent() {}

    public static void agentmain(@Nullable String unused, Instrumentation given) {
        instrumentation = given;
    }
}
