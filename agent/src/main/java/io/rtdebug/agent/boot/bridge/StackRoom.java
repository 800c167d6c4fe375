package io.rtdebug.agent.boot.bridge;

/**
 * Keeps the debugger from working on a thread that is nearly out of stack. A class whose initialiser overflows the
 * stack can never be used again (JLS 12.4.2), and the debugger is often the first to use a JDK class.
 */
public final class StackRoom {
    /**
     * The depth to which {@link #isAmple} recurses. The recursion takes about 64 KB of stack when compiled, and twice
     * that when interpreted.
     */
    private static final int FRAMES = 400;

    private static int passedOver;

    private StackRoom() {}

    /** Returns whether enough stack is left. The JVM does not report that, so this finds out by recursing. */
    public static boolean isAmple() {
        try {
            descend(FRAMES, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
            return true;
        } catch (StackOverflowError full) {
            return false;
        }
    }

    /** Overflows the stack now if a few calls more would. Call this before work that must not be left half done. */
    public static void requireSome() {
        descend(FRAMES / 16, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    }

    // The arguments make each frame large, so that few calls are needed.
    @DontInline
    @SuppressWarnings("UnusedVariable")
    private static void descend(
            int left,
            int a,
            int b,
            int c,
            int d,
            int e,
            int f,
            int g,
            int h,
            int i,
            int j,
            int k,
            int l,
            int m,
            int n,
            int o,
            int p,
            int q,
            int r,
            int s,
            int t,
            int u,
            int v,
            int w) {
        if (left > 0) {
            descend(left - 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
        }
    }

    /**
     * Counts one occasion on which the code inserted into the program (a probe) was ignored for lack of stack, so that
     * the user can be told later.
     */
    public static synchronized void notePassedOver() {
        passedOver++;
    }

    /** Returns how often {@link #notePassedOver} has been called since the last call of this method. */
    public static synchronized int takePassedOver() {
        int count = passedOver;
        passedOver = 0;
        return count;
    }
}
