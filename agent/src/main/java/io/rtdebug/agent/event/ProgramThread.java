package io.rtdebug.agent.event;

import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.jvm.Daemons;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Whether a thread is running the program or the debugger, and what its probe must do on the way back. */
public final class ProgramThread {
    private static final ThreadLocal<ProgramThread> CURRENT = new ThreadLocal<>();

    private static volatile @Nullable Runnable onEntering;

    /** True during the debugger's own work, evaluation included. Probes then report to no listener. */
    private boolean inDebugger;

    private boolean mayThrow;
    private @Nullable Throwable toThrow;

    /** The spill whose values the probe is about to write back. */
    @Nullable
    Spill changedSpill;

    /** Hears the lines that an evaluation runs, if someone has asked for them. */
    @Nullable
    Consumer<Site> evaluationObserver;

    /** What {@link LockSupport#getBlocker} gave at the {@link Doorway}. */
    @Nullable
    Object programsBlocker;

    private ProgramThread() {}

    public static ProgramThread current() {
        ProgramThread thread = CURRENT.get();
        if (thread == null) {
            thread = new ProgramThread();
            // What is called next may have a probe, which comes back here.
            thread.inDebugger = true;
            CURRENT.set(thread);
            thread.inDebugger = Daemons.isOurs(Thread.currentThread());
        }
        return thread;
    }

    /** Has each thread run something whenever it turns from the program's work to the debugger's. */
    public static void onEnteringDebugger(Runnable action) {
        onEntering = action;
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
     * Begins the debugger's work; false if it had begun already, and then {@link #leaveDebugger} must not be called.
     *
     * @param canThrow whether the probe that called in is one that can throw what the user asks for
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
    }

    /** Whether {@link #throwOnResume} would have any effect at this stop. */
    public boolean mayThrow() {
        return mayThrow;
    }

    /** Has the probe throw once the debugger's work is over. */
    public void throwOnResume(Throwable thrown) {
        toThrow = thrown;
    }

    /** Runs an evaluation, and tells of each followed line of the program that it reaches. */
    public <T> T observe(Callable<T> evaluation, Consumer<Site> lines) throws Exception {
        evaluationObserver = lines;
        try {
            return evaluation.call();
        } finally {
            evaluationObserver = null;
        }
    }

    /** Runs code during the debugger's work, as if the program did: its probes report, and it may stop. */
    public <T> T asProgram(Callable<T> code) throws Exception {
        boolean couldThrow = mayThrow;
        Object blocker = programsBlocker;
        inDebugger = false;
        try {
            return code.call();
        } finally {
            turnToDebugger();
            mayThrow = couldThrow;
            programsBlocker = blocker;
        }
    }

    /** Whether the JDK's probe that is running should report. It may be reached from anywhere, this test included. */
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

    /** Null for a probe that the debugger's own work has reached: the throw is meant for the one further out. */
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
