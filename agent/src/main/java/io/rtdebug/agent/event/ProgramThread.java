package io.rtdebug.agent.event;

import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.jvm.Daemons;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The debugger's state for one thread: whether the thread is running the program or the debugger, and what its probe
 * must do on returning to the program. A probe is a call to the debugger that the agent has inserted into the program's
 * bytecode.
 */
public final class ProgramThread {
    private static final ThreadLocal<ProgramThread> CURRENT = new ThreadLocal<>();

    private static volatile @Nullable Runnable onEntering;
    private static volatile @Nullable Runnable onLeaving;

    /**
     * True during the debugger's own work, which includes evaluating code that the user has typed. Probes then report
     * to no listener.
     */
    private boolean inDebugger;

    private boolean mayThrow;
    private @Nullable Throwable toThrow;

    /** The copy of the locals, with the user's assignments, that the probe is about to write back into its frame. */
    @Nullable
    Spill changedSpill;

    /** Is told of each line that an evaluation runs; null unless {@link #observe} is running. */
    @Nullable
    Consumer<Site> evaluationObserver;

    /**
     * What {@code LockSupport.getBlocker} returned when the thread entered the {@link Doorway}, to be restored later.
     */
    @Nullable
    Object programsBlocker;

    private ProgramThread() {}

    public static ProgramThread current() {
        ProgramThread thread = CURRENT.get();
        if (thread == null) {
            thread = new ProgramThread();
            // The JDK methods called next may have probes, which call this method again. Setting inDebugger makes those
            // probes return without reporting.
            thread.inDebugger = true;
            CURRENT.set(thread);
            thread.inDebugger = Daemons.isOurs(Thread.currentThread());
        }
        return thread;
    }

    /** Returns what {@code current().isInDebugger()} would, but creates no state for a thread that has none. */
    public static boolean isCurrentInDebugger() {
        ProgramThread thread = CURRENT.get();
        if (thread != null) {
            return thread.inDebugger;
        }
        // Even reading a thread-local variable gives the thread an entry for it.
        CURRENT.remove();
        return Daemons.isOurs(Thread.currentThread());
    }

    /** Sets the actions that every thread runs when it turns from the program's work to the debugger's, and back. */
    public static void onTurning(Runnable toDebugger, Runnable toProgram) {
        onEntering = toDebugger;
        onLeaving = toProgram;
    }

    private void turnToDebugger() {
        inDebugger = true;
        Runnable action = onEntering;
        if (action != null) {
            action.run();
        }
    }

    public boolean isInDebugger() {
        return inDebugger;
    }

    /**
     * Marks the thread as running the debugger. Returns false if the thread was already so marked, in which case the
     * caller must not call {@link #leaveDebugger}.
     *
     * @param canThrow whether the calling probe is able to throw an exception into the program at the user's request
     */
    public boolean enterDebugger(boolean canThrow) {
        if (inDebugger) {
            return false;
        }
        turnToDebugger();
        mayThrow = canThrow;
        return true;
    }

    public void leaveDebugger() {
        inDebugger = false;
        Runnable action = onLeaving;
        if (action != null) {
            action.run();
        }
    }

    /** Whether {@link #throwOnResume} would have any effect at this stop. */
    public boolean mayThrow() {
        return mayThrow;
    }

    /** Makes the probe throw an exception once the debugger's work is over. */
    public void throwOnResume(Throwable thrown) {
        toThrow = thrown;
    }

    /**
     * Runs an evaluation, and calls {@code lines} for each source line of the program that the evaluation reaches,
     * provided that the line's probe is switched on.
     */
    public <T> T observe(Callable<T> evaluation, Consumer<Site> lines) throws Exception {
        evaluationObserver = lines;
        try {
            return evaluation.call();
        } finally {
            evaluationObserver = null;
        }
    }

    /**
     * Runs code from within the debugger as if the program had called it: the code's probes report to the listeners,
     * and the thread may stop in that code.
     */
    public <T> T asProgram(Callable<T> code) throws Exception {
        boolean couldThrow = mayThrow;
        Object blocker = programsBlocker;
        leaveDebugger();
        try {
            return code.call();
        } finally {
            turnToDebugger();
            mayThrow = couldThrow;
            programsBlocker = blocker;
        }
    }

    /**
     * Returns whether the running probe, which is in a JDK class, should report. Such a probe can be reached from
     * anywhere, even from this method, so the thread counts as being in the debugger during the check.
     */
    boolean admitsJdkProbe(ProbeDispatcher dispatcher, int site) {
        if (inDebugger) {
            return false;
        }
        inDebugger = true;
        try {
            return dispatcher.hasListener(site) && JdkCalls.isTheProgramsOwn();
        } finally {
            inDebugger = false;
        }
    }

    /**
     * Returns and clears the exception that the probe must throw, if any. Returns null to a probe that was reached
     * during the debugger's own work, because the exception is meant for the outer probe that entered the debugger.
     */
    @Nullable
    Throwable takeToThrow() {
        if (inDebugger) {
            return null;
        }
        Throwable thrown = toThrow;
        toThrow = null;
        return thrown;
    }
}
