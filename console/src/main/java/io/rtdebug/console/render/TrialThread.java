package io.rtdebug.console.render;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Debuggee;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * A helper thread that turns a value into text in place of the thread that is paused in the debugger, so that a
 * {@code toString} which never returns can be abandoned. It borrows the paused thread's thread-locals and scoped
 * values, which is safe as long as the paused thread only waits.
 */
final class TrialThread<T> {
    private static final long PATIENCE_NANOS = 1_500_000_000L;
    private static final long POLL_MILLIS = 25;
    private static final List<VarHandle> THREAD_LOCALS =
            List.of(threadLocals("threadLocals"), threadLocals("inheritableThreadLocals"));

    /** Gives access to a thread's scoped value bindings. The list is empty before JDK 21. */
    private static final List<VarHandle> SCOPED_VALUES = scopedValues();

    private final Debuggee debuggee;
    private final ThreadTies ties;
    private final CompletableFuture<T> result = new CompletableFuture<>();
    private final Thread thread;

    /** How the wait for this thread ended. */
    enum Ending {
        DONE,
        HUNG,
        /**
         * The helper thread has turned out to be waiting for a lock that the paused thread holds. The helper holds no
         * lock that the paused thread could need, so the paused thread can safely do the work instead.
         */
        NEEDS_PAUSED_THREAD
    }

    TrialThread(Debuggee debuggee, ThreadTies ties, Supplier<T> work) {
        Thread paused = Thread.currentThread();
        this.ties = ties;
        this.debuggee = debuggee;
        thread = Daemons.create("print", () -> {
            try {
                T value = work.get();
                giveBack(Thread.currentThread());
                result.complete(value);
            } catch (Throwable failure) {
                giveBack(Thread.currentThread());
                result.completeExceptionally(failure);
            }
        });
        THREAD_LOCALS.forEach(it -> it.set(thread, (Object) it.get(paused)));
        SCOPED_VALUES.forEach(it -> it.set(thread, (Object) it.get(paused)));
        thread.setContextClassLoader(paused.getContextClassLoader());
        thread.start();
    }

    // Detaches the borrowed thread-locals, since a thread that ends would release the resources in them.
    private static void giveBack(Thread borrower) {
        THREAD_LOCALS.forEach(it -> it.set(borrower, (Object) null));
    }

    /**
     * Waits until the work is done, seems to hang, or turns out to need the paused thread.
     *
     * @param calls the work's calls into the program, which are abandoned if the work has not finished
     * @throws Refusal if the user has cancelled
     */
    Ending await(ProgramCalls calls, BooleanSupplier isCancelled) {
        Ending ending = Ending.HUNG;
        boolean interrupted = false;
        try {
            for (long start = System.nanoTime();
                    System.nanoTime() - start < PATIENCE_NANOS && ending == Ending.HUNG; ) {
                interrupted |= !join(POLL_MILLIS);
                if (isCancelled.getAsBoolean()) {
                    throw new Refusal("interrupted while showing the value");
                }
                ending = result.isDone() ? Ending.DONE : waitsForPaused() ? Ending.NEEDS_PAUSED_THREAD : Ending.HUNG;
            }
            return ending;
        } finally {
            if (ending != Ending.DONE) {
                calls.abandon();
                giveBack(thread);
            }
            // Note any interrupt only now, because Interrupts keeps it in a thread-local, and until now the helper
            // thread was using this thread's thread-locals.
            Interrupts.setHeld(interrupted || Interrupts.isHeld());
        }
    }

    /** Waits for the helper thread to end, for at most {@code millis}. Returns false if the wait was interrupted. */
    private boolean join(long millis) {
        try {
            thread.join(millis);
            return true;
        } catch (InterruptedException e) {
            return false;
        }
    }

    T value() {
        return result.join();
    }

    /** Interrupts a helper thread that has hung, and ends it if it is looping in the user's own code. */
    void dismiss() {
        thread.interrupt();
        boolean interrupted = !join(POLL_MILLIS);
        if (thread.getState() == Thread.State.RUNNABLE) {
            Runnable cleanUp = debuggee.abort(thread, new ProgramCalls.Abandoned());
            interrupted |= !join(POLL_MILLIS * 8);
            cleanUp.run();
        }
        Interrupts.setHeld(interrupted || Interrupts.isHeld());
    }

    // The JVM does not name a lock's owner if the owner is a virtual thread, so this checks whether the awaited lock is
    // among those that the paused thread holds.
    @SuppressWarnings("deprecation") // threadId() is not in Java 17.
    private boolean waitsForPaused() {
        Object blocker = LockSupport.getBlocker(thread);
        boolean mayBe = blocker != null ? ties.isHeld(blocker) : thread.getState() == Thread.State.BLOCKED;
        if (!mayBe || ModuleLayer.boot().findModule("java.management").isEmpty()) {
            return false;
        }
        java.lang.management.ThreadInfo info = java.lang.management.ManagementFactory.getThreadMXBean()
                .getThreadInfo(new long[] {thread.getId()}, true, true)[0];
        return info != null
                && info.getLockInfo() != null
                && (blocker != null || ties.holdsMonitor(info.getLockInfo().getIdentityHashCode()))
                && info.getLockedMonitors().length + info.getLockedSynchronizers().length == 0;
    }

    private static List<VarHandle> scopedValues() {
        try {
            return List.of(PrivateAccess.lookup().findVarHandle(Thread.class, "scopedValueBindings", Object.class));
        } catch (ReflectiveOperationException olderJdk) {
            return List.of();
        }
    }

    private static VarHandle threadLocals(String field) {
        try {
            return PrivateAccess.lookup()
                    .findVarHandle(Thread.class, field, Class.forName("java.lang.ThreadLocal$ThreadLocalMap"));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
