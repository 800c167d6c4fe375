package io.rtdebug.agent.boot.bridge;

import org.jspecify.annotations.Nullable;

/**
 * The methods that instrumented code calls at each line and each return. Such a call is a <i>mark</i>. The last
 * argument is always the site, which is the id of the place in the code.
 *
 * <p>The bodies are empty, because even checking a flag would take time in the interpreter and stack space in compiled
 * code. When the debugger needs to be told of these calls, {@code MarkSwitch} redefines this class so that each method
 * calls the method of the same name in {@link Bridge}.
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
