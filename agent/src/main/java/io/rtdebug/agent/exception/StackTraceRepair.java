package io.rtdebug.agent.exception;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.PrivateAccess;
import java.util.List;

/** The JVM forgets the file of a frame whose class was retransformed while it ran, and prints "Unknown Source". */
final class StackTraceRepair {
    private StackTraceRepair() {}

    /** Puts the names that the frames know back into an exception's stack trace. */
    static void restore(Throwable exception, List<Frame> frames) {
        for (StackTraceElement element : exception.getStackTrace()) {
            if (element.getFileName() == null && element.getLineNumber() > 0) {
                frames.stream()
                        .filter(it -> it.declaringClass().getName().equals(element.getClassName()))
                        .findFirst()
                        .ifPresent(frame -> name(element, frame));
            }
        }
    }

    // In place, since a new element would print its class loader differently.
    private static void name(StackTraceElement element, Frame frame) {
        try {
            PrivateAccess.lookup()
                    .findVarHandle(StackTraceElement.class, "fileName", String.class)
                    .set(element, frame.fileName());
        } catch (ReflectiveOperationException otherJdk) {
            // The trace stays as the JVM made it.
        }
    }
}
