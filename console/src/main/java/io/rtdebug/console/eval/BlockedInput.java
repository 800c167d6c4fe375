package io.rtdebug.console.eval;

import io.rtdebug.console.model.Classes;
import java.util.concurrent.TimeUnit;

/**
 * Detects that an input, meaning Java code typed at the console, is blocked waiting for another thread. That other
 * thread may itself be paused by the debugger, for example at a breakpoint.
 */
final class BlockedInput {
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long SAMPLE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final Thread thread = Thread.currentThread();
    private long sampled = System.nanoTime() - SAMPLE_NANOS;
    private long lastSeenUnblocked;
    private boolean everSampled;
    private boolean stuck;

    /**
     * Returns whether the thread that runs the input has been blocked for two seconds, judged by samples that are taken
     * when this method is called. Once true, the result stays true. Otherwise, if the awaited thread hit a breakpoint a
     * hundred times, the input would wait two seconds at each hit.
     */
    synchronized boolean isStuck() {
        long now = System.nanoTime();
        if (!stuck && now - sampled >= SAMPLE_NANOS) {
            sampled = now;
            if (!everSampled || !isBlocked()) {
                lastSeenUnblocked = now;
            }
            everSampled = true;
            stuck = now - lastSeenUnblocked >= PATIENCE_NANOS;
        }
        return stuck;
    }

    /**
     * Returns whether the thread is now waiting for another thread. {@code Thread.sleep} does not count, and neither do
     * the console's own waits, such as the pager's, since they need no other thread.
     */
    private boolean isBlocked() {
        if (thread.getState() == Thread.State.RUNNABLE) {
            return false;
        }
        for (StackTraceElement frame : thread.getStackTrace()) {
            if (frame.getClassName().equals("java.lang.Thread")
                    && frame.getMethodName().equals("sleep")) {
                return false;
            }
            if ("rtdebug".equals(frame.getClassLoaderName())
                    || frame.getClassName().contains(Classes.SNIPPET_MARK)) {
                return frame.getClassName().contains(Classes.SNIPPET_MARK)
                        || frame.getClassName().matches(".*\\.(ValueWalker|ProgramCalls|ValueSnapshot)");
            }
        }
        return false;
    }
}
