package io.rtdebug.agent.exception;

import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Frame;
import java.util.ArrayList;
import java.util.List;

/** Removes the debugger's side effects from the stack traces that the program will report. */
final class StackTraceRepair {
    private StackTraceRepair() {}

    /**
     * Makes a stack trace show a retried method as a single call. The {@code retry} command calls the method again from
     * its old frame, through the debugger. This method removes that old frame and the debugger's frames from the trace.
     */
    static void dropRetriedCall(Throwable exception) {
        List<StackTraceElement> trace = new ArrayList<>(List.of(exception.getStackTrace()));
        List<String> classes =
                trace.stream().map(StackTraceElement::getClassName).toList();
        int first = classes.indexOf(EarlyExits.class.getName());
        int last =
                first < 0 ? -1 : first + classes.subList(first, classes.size()).indexOf(Spill.class.getName());
        while (first > 0 && classes.get(first - 1).startsWith("java.lang.invoke.")) {
            first--;
        }
        if (last > first && last + 2 <= trace.size()) {
            trace.subList(first, last + 2).clear();
            exception.setStackTrace(trace.toArray(new StackTraceElement[0]));
        }
    }

    /**
     * Restores missing file names in a stack trace. The JVM forgets the file of a frame whose class was retransformed
     * while the frame ran, and prints "Unknown Source".
     */
    static void restore(Throwable exception, List<Frame> frames) {
        for (StackTraceElement element : exception.getStackTrace()) {
            if (element.getFileName() == null && element.getLineNumber() > 0) {
                frames.stream()
                        .filter(it -> it.declaringClass().getName().equals(element.getClassName()))
                        .findFirst()
                        .ifPresent(frame -> setFileName(element, frame));
            }
        }
    }

    // Set the file name in the existing element, because a newly constructed element would print the name of the class
    // loader differently.
    private static void setFileName(StackTraceElement element, Frame frame) {
        try {
            PrivateAccess.lookup()
                    .findVarHandle(StackTraceElement.class, "fileName", String.class)
                    .set(element, frame.fileName());
        } catch (ReflectiveOperationException otherJdk) {
            // The trace stays as the JVM made it.
        }
    }
}
