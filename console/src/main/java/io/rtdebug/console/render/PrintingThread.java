package io.rtdebug.console.render;

import io.rtdebug.console.model.Daemons;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.PrivateAccess;
import java.lang.invoke.VarHandle;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A thread that shows a value in the paused thread's stead, so that a {@code toString} which never returns can be left
 * behind. It borrows the paused thread's thread-locals, which is safe while that one only waits.
 */
final class PrintingThread<T> {
    private static final long PATIENCE_MILLIS = 1500;
    private static final long POLL_MILLIS = 25;
    private static final VarHandle THREAD_LOCALS = threadLocals();

    private final Debuggee debuggee;
    private final Thread paused = Thread.currentThread();
    private final CompletableFuture<T> result = new CompletableFuture<>();
    private final Thread thread;

    /** How the wait for a stand-in ended. */
    enum Ending {
        DONE,
        HUNG,
        /** It waits for a lock that the paused thread holds, and so that thread must do the work. */
        NEEDS_PAUSED_THREAD
    }

    PrintingThread(Debuggee debuggee, Supplier<T> work) {
        this.debuggee = debuggee;
        Object borrowed = THREAD_LOCALS.get(paused);
        thread = Daemons.create("print", () -> {
            THREAD_LOCALS.set(Thread.currentThread(), borrowed);
            try {
                T value = work.get();
                giveBack(Thread.currentThread());
                result.complete(value);
            } catch (Throwable failure) {
                giveBack(Thread.currentThread());
                result.completeExceptionally(failure);
            }
        });
        thread.setContextClassLoader(paused.getContextClassLoader());
        thread.start();
    }

    // A thread that ends would release the resources in its thread-locals.
    private static void giveBack(Thread standIn) {
        THREAD_LOCALS.set(standIn, (Object) null);
    }

    /** @param calls is abandoned, and has the stand-in stopped if that can be done, unless the work is done */
    Ending await(ProgramCalls calls) throws InterruptedException {
        Ending ending = Ending.HUNG;
        try {
            for (long waited = 0; waited < PATIENCE_MILLIS && ending == Ending.HUNG; waited += POLL_MILLIS) {
                thread.join(POLL_MILLIS);
                ending = result.isDone()
                        ? Ending.DONE
                        : waitsForPaused(calls.current()) ? Ending.NEEDS_PAUSED_THREAD : Ending.HUNG;
            }
            return ending;
        } finally {
            if (ending != Ending.DONE) {
                calls.abandon();
                giveBack(thread);
            }
        }
    }

    T value() {
        return result.join();
    }

    /** Interrupts a stand-in that has hung, and ends it if it is looping in the user's own code. */
    void dismiss() throws InterruptedException {
        thread.interrupt();
        thread.join(POLL_MILLIS);
        if (thread.getState() == Thread.State.RUNNABLE) {
            Runnable cleanUp = debuggee.abort(thread, new ProgramCalls.Abandoned());
            try {
                thread.join(POLL_MILLIS * 8);
            } finally {
                cleanUp.run();
            }
        }
    }

    @SuppressWarnings("deprecation") // threadId() is not in Java 17.
    private boolean waitsForPaused(@Nullable Object subject) {
        Thread.State state = thread.getState();
        if (state != Thread.State.BLOCKED && state != Thread.State.WAITING) {
            return false;
        }
        if (ModuleLayer.boot().findModule("java.management").isEmpty()
                || (subject != null && Thread.holdsLock(subject))) {
            return subject != null && Thread.holdsLock(subject);
        }
        java.lang.management.ThreadInfo info =
                java.lang.management.ManagementFactory.getThreadMXBean().getThreadInfo(thread.getId());
        return info != null && info.getLockOwnerId() == paused.getId();
    }

    private static VarHandle threadLocals() {
        try {
            return PrivateAccess.lookup()
                    .findVarHandle(Thread.class, "threadLocals", Class.forName("java.lang.ThreadLocal$ThreadLocalMap"));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
