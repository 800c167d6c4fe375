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
 * The one way from the program's code into the debugger's, on the program's own thread. Work begins only if there is
 * stack enough for it, its failures are reported rather than thrown, and the thread leaves as it came: with its
 * interrupt flag, and its {@link LockSupport} permit.
 *
 * <p>Callers link no lambda until they are inside: linking takes much stack, and makes the JVM construct exceptions,
 * which may lead back here.
 */
final class Doorway {
    private static final int MOST_FAILURES_TOLD = 20;

    /** Stands as the thread's blocker. Each lock or queue that parks the thread replaces it, and so gives itself away. */
    private static final Object NOT_PARKED = new Object();

    private final Output output;
    private final Set<String> told = ConcurrentHashMap.newKeySet();

    Doorway(Output output) {
        this.output = output;
    }

    /**
     * False if the thread has too little stack. Otherwise {@link #leave} must follow.
     *
     * @param canThrow whether the probe that called in is one that can throw what the user asks for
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
            // Parking may have used up a permit that was meant for the program. A spare one is legal, but would cut
            // short its next parkNanos, so none is given without cause.
            if (LockSupport.getBlocker(Thread.currentThread()) != NOT_PARKED) {
                LockSupport.unpark(Thread.currentThread());
            }
            LockSupport.setCurrentBlocker(thread.programsBlocker);
            thread.programsBlocker = null;
        } finally {
            thread.leaveDebugger();
        }
    }

    /** Tells the user, once for each kind of failure, since a probe may be reached millions of times. */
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
