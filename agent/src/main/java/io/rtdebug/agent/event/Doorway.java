package io.rtdebug.agent.event;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.boot.bridge.StackRoom;
import io.rtdebug.agent.output.Output;
import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.render.Exceptions;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/**
 * The only entry from the program's code into the debugger's code, on the program's own thread. The callers of this
 * class handle probes, the calls that the agent inserts into the program's bytecode. The debugger's work begins only if
 * enough stack is left, and failures of that work are reported rather than thrown. The thread returns to the program
 * with its interrupt flag and its {@link LockSupport} permit preserved.
 *
 * <p>Callers must not evaluate a lambda expression until {@link #enter} has succeeded. Linking a lambda takes much
 * stack, and makes the JVM construct exceptions, whose constructors the agent may have patched to call the debugger
 * again.
 */
final class Doorway {
    private static final int MOST_FAILURES_TOLD = 20;

    /**
     * Set as the thread's {@link LockSupport} blocker on entry. Every JDK lock or queue that parks the thread replaces
     * the blocker, so a different blocker on leaving shows that the thread has parked.
     */
    private static final Object NOT_PARKED = new Object();

    private final Output output;
    private final Set<String> told = ConcurrentHashMap.newKeySet();

    Doorway(Output output) {
        this.output = output;
    }

    /**
     * Begins the debugger's work on the current thread. Returns false if the thread has too little stack left;
     * otherwise the caller must call {@link #leave} afterwards.
     *
     * @param canThrow whether the calling probe is able to throw an exception into the program at the user's request
     */
    boolean enter(ProgramThread thread, boolean canThrow) {
        if (!StackRoom.isAmple()) {
            return false;
        }
        thread.enterDebugger(canThrow);
        thread.programsBlocker = LockSupport.getBlocker(Thread.currentThread());
        LockSupport.setCurrentBlocker(NOT_PARKED);
        Interrupts.hold();
        return true;
    }

    void leave(ProgramThread thread) {
        try {
            Interrupts.restore();
            // Parking may have used up a permit that was meant for the program, so give a permit back. A spare permit
            // is legal, but would cut short the program's next parkNanos, so give none unless the thread has parked.
            if (LockSupport.getBlocker(Thread.currentThread()) != NOT_PARKED) {
                LockSupport.unpark(Thread.currentThread());
            }
            LockSupport.setCurrentBlocker(thread.programsBlocker);
            thread.programsBlocker = null;
        } finally {
            thread.leaveDebugger();
        }
    }

    /**
     * Reports a failure of the debugger to the user. Each distinct failure is reported only once, since a probe may be
     * reached millions of times. A {@code ThreadDeath} is not reported, but thrown on in the program.
     */
    void report(ProgramThread thread, Throwable failure) {
        if (Bridge.isThreadDeath(failure)) {
            thread.throwOnResume(failure);
            return;
        }
        String what = Exceptions.rootCause(failure);
        if (told.size() < MOST_FAILURES_TOLD && told.add(what)) {
            output.error("rtdebug failed at a probe, and the program goes on: " + what);
            output.debug(Exceptions.chain(failure).stream()
                    .map(it -> it + " at " + Arrays.toString(it.getStackTrace()))
                    .collect(Collectors.joining("\n")));
        }
    }
}
