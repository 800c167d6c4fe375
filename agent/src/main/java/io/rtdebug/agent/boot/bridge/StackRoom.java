package io.rtdebug.agent.boot.bridge;

/**
 * Keeps the debugger from working on a thread that is nearly out of stack. A class whose initialiser overflows the stack
 * can never be used again (JLS 12.4.2), and our work is often the first to use one of the JDK's.
 */
public final class StackRoom {
    /** About 64 KB compiled, and twice that in the interpreter. */
    private static final int FRAMES = 400;

    private static int passedOver;

    private StackRoom() {}

    /** The JVM does not tell how much is left, so this tries. */
    public static boolean isAmple() {
        try {
            descend(FRAMES, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
            return true;
        } catch (StackOverflowError full) {
            return false;
        }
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

    /** Counts a hit that nobody heard for lack of stack, for the user to be told later. */
    public static synchronized void notePassedOver() {
        passedOver++;
    }

    /** How many have been counted since this was last asked. */
    public static synchronized int takePassedOver() {
        int count = passedOver;
        passedOver = 0;
        return count;
    }
}
