package io.rtdebug;

import io.rtdebug.agent.boot.Launcher;
import io.rtdebug.agent.boot.bridge.Bridge;

/** Opens the rtdebug console from inside a program. */
public final class RuntimeDebugger {
    private RuntimeDebugger() {}

    /**
     * Pauses this thread and opens the console on the caller's local variables. If the JVM was started without the
     * agent, the agent is loaded now, and the frames that are already running are read-only.
     *
     * @return how the user left the console
     * @throws IllegalStateException if the environment has {@code RTDEBUG_DISABLE=fail}
     */
    public static ExitReason run() {
        if ("fail".equals(System.getenv("RTDEBUG_DISABLE"))) {
            throw new IllegalStateException(
                    "RuntimeDebugger.run() was reached with RTDEBUG_DISABLE=fail; remove the call");
        }
        return Launcher.ensureAgent() ? ExitReason.valueOf(Bridge.agent().run()) : ExitReason.DISABLED;
    }
}
