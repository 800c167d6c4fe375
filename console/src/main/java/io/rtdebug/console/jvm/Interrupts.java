package io.rtdebug.console.jvm;

import java.lang.invoke.MethodType;
import org.jspecify.annotations.Nullable;

/**
 * Protects the interrupt flag of a program thread while the debugger works on that thread. The flag belongs to the
 * program, but a set flag would end the debugger's waits and close the debugger's I/O channels. So the flag is
 * <i>held</i>, that is, cleared and remembered, while the debugger's code runs. It is restored for Java that the user
 * types, and when the thread resumes.
 */
public final class Interrupts {
    private static final ThreadLocal<@Nullable Boolean> HELD = new ThreadLocal<>();

    private Interrupts() {}

    public static void hold() {
        if (Thread.interrupted()) {
            setHeld(true);
        }
    }

    public static boolean isHeld() {
        return HELD.get() != null;
    }

    /**
     * Sets whether an interrupt is held. Pass true to remember an interrupt that one of the debugger's waits has
     * consumed.
     */
    public static void setHeld(boolean held) {
        HELD.set(held ? true : null);
    }

    public static void restore() {
        if (isHeld()) {
            setHeld(false);
            raise(Thread.currentThread());
        }
    }

    /**
     * Sets a thread's interrupt flag. This method bypasses any override of {@code interrupt()}, because some overrides
     * close sockets or end a worker.
     */
    public static void raise(Thread thread) {
        if (thread.getClass().getClassLoader() == null) {
            thread.interrupt();
            return;
        }
        try {
            PrivateAccess.lookup()
                    .findSpecial(Thread.class, "interrupt", MethodType.methodType(void.class), Thread.class)
                    .invoke(thread);
        } catch (Throwable e) {
            thread.interrupt();
        }
    }
}
