package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.PrivateAccess;
import java.io.File;
import java.io.FileDescriptor;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Waits for a file descriptor to have input, without reading any. The console cannot simply wait in a blocking read:
 * such a read cannot be cancelled, so it could return after the debugged program has resumed, and take a byte that was
 * meant for the program.
 */
public final class InputPoll {
    /** The {@code poll(2)} event for readable input. Its value is the same on Linux and macOS. */
    private static final int POLLIN = 1;

    private static final @Nullable MethodHandle POLL = find();

    private InputPoll() {}

    // Looks up the JDK's internal Net.poll, because the JDK has no public poll(2) for anything but sockets. Returns
    // null on Windows, where Net.poll too takes only sockets.
    private static @Nullable MethodHandle find() {
        try {
            MethodType type = MethodType.methodType(int.class, FileDescriptor.class, int.class, long.class);
            return File.separatorChar == '/'
                    ? PrivateAccess.lookup().findStatic(Class.forName("sun.nio.ch.Net"), "poll", type)
                    : null;
        } catch (ReflectiveOperationException | LinkageError otherJdk) {
            return null;
        }
    }

    public static boolean isAvailable() {
        return POLL != null;
    }

    /**
     * Waits at most {@code millis}, and returns whether a read would now return at once: with input, with the end of
     * input, or with an error.
     */
    public static boolean await(FileDescriptor input, long millis) {
        try {
            return (int) Objects.requireNonNull(POLL).invokeExact(input, POLLIN, millis) != 0;
        } catch (Throwable closed) {
            return true;
        }
    }
}
