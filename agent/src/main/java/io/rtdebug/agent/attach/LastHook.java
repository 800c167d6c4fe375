package io.rtdebug.agent.attach;

import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodType;

/** Runs something after all of the program's shutdown hooks have ended. */
final class LastHook {
    /**
     * The slot to use among the JDK's ten internal shutdown hooks, which run in order. The JDK uses the first three
     * slots, and its hook in the second slot runs all of the program's hooks.
     */
    private static final int SLOT = 8;

    private LastHook() {}

    static void add(Runnable hook) {
        try {
            PrivateAccess.lookup()
                    .findStatic(
                            Class.forName("java.lang.Shutdown"),
                            "add",
                            MethodType.methodType(void.class, int.class, boolean.class, Runnable.class))
                    .invoke(SLOT, false, hook);
        } catch (Throwable taken) {
            Runtime.getRuntime().addShutdownHook(Daemons.create("last", hook));
        }
    }
}
