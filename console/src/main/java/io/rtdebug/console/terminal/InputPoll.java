package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.PrivateAccess;
import java.io.File;
import java.io.FileDescriptor;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Waits for a file descriptor to have input without reading any. A read cannot be called off, and the byte that it got
 * after the stop had ended would be the program's.
 */
public final class InputPoll {
    /** The same on Linux and macOS. */
    private static final int POLLIN = 1;

    private static final @Nullable MethodHandle POLL = find();

    private InputPoll() {}

    // The JDK has no public poll(2) for anything but sockets. On Windows this one too takes only sockets.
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

    /** Whether a read would now return at once, be it with input, at its end or with an error. */
    public static boolean await(FileDescriptor input, long millis) {
        try {
            return (int) Objects.requireNonNull(POLL).invokeExact(input, POLLIN, millis) != 0;
        } catch (Throwable closed) {
            return true;
        }
    }
}
