package io.rtdebug.agent.boot;

import java.lang.instrument.Instrumentation;
import org.jspecify.annotations.Nullable;

/** Receives the JVM's instrumentation for {@code java -jar rtdebug.jar}, where no agent is asked for. Not API. */
final class CommandLineAgent {
    static volatile @Nullable Instrumentation instrumentation;

    private CommandLineAgent() {}

    public static void agentmain(@Nullable String unused, Instrumentation given) {
        instrumentation = given;
    }
}
