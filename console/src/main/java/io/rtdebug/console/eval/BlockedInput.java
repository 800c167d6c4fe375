package io.rtdebug.console.eval;

import io.rtdebug.console.model.Classes;
import java.util.concurrent.TimeUnit;

/** Notices when the user's input is waiting for another thread, which may be one that is itself waiting at a stop. */
final class BlockedInput {
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long SAMPLE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final Thread thread = Thread.currentThread();
    private long sampled = System.nanoTime() - SAMPLE_NANOS;
    private long lastSeenGoing;
    private boolean everSampled;
    private boolean stuck;

    /**
     * Whether it has been blocked for two seconds, going by each time that this was asked. Once true it stays so, or
     * input that needs a hundred hits of a breakpoint would wait for each.
     */
    synchronized boolean isStuck() {
        long now = System.nanoTime();
        if (!stuck && now - sampled >= SAMPLE_NANOS) {
            sampled = now;
            if (!everSampled || !isBlocked()) {
                lastSeenGoing = now;
            }
            everSampled = true;
            stuck = now - lastSeenGoing >= PATIENCE_NANOS;
        }
        return stuck;
    }

    /** A sleep needs no other thread, and neither does a wait of the console's own, such as the pager's. */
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
