package io.rtdebug.console.jvm;

import java.lang.invoke.MethodType;
import org.jspecify.annotations.Nullable;

/**
 * Looks after the interrupt flag of a thread that the debugger is working on. The flag is the program's, but it would
 * end our waits and close our channels. So it is <i>held</i>, that is, cleared and remembered, while our own code runs,
 * and restored for the user's Java and when the thread goes on.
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

    /** With true, notes an interrupt that one of our waits has swallowed. */
    public static void setHeld(boolean held) {
        HELD.set(held ? true : null);
    }

    public static void restore() {
        if (isHeld()) {
            setHeld(false);
            raise(Thread.currentThread());
        }
    }

    /** Sets a thread's flag. An override of {@code interrupt()} is not run: some close sockets, or end a worker. */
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
