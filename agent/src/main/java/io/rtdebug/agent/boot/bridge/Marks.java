package io.rtdebug.agent.boot.bridge;

import org.jspecify.annotations.Nullable;

/**
 * What each line and each return calls. The bodies are empty, as any test would take time in the interpreter and stack
 * in compiled code. To wake them, {@code MarkSwitch} redefines this class so that each method calls its namesake in
 * {@link Bridge}. The site is always the last argument.
 */
@SuppressWarnings("UnusedVariable")
public final class Marks {
    private Marks() {}

    @ForceInline
    public static void mark(int site) {}

    @ForceInline
    public static void line(@Nullable Object self, int site) {}

    @ForceInline
    public static boolean wants(int site) {
        return false;
    }

    @ForceInline
    public static void exit(int site) {}

    @ForceInline
    public static void exit(int value, int site) {}

    @ForceInline
    public static void exit(long value, int site) {}

    @ForceInline
    public static void exit(float value, int site) {}

    @ForceInline
    public static void exit(double value, int site) {}

    @ForceInline
    public static void exit(@Nullable Object value, int site) {}
}
