package io.rtdebug.agent.boot.bridge;

import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The entry point into the agent for probes and for the public API. The agent provides the only subclass. The build
 * moves this package into {@code java.lang}, where every class can see it, so it must depend on the JDK alone and have
 * no nested classes or lambdas.
 *
 * <p>A <i>probe</i> is code that the agent inserts at a <i>site</i>, a numbered place in a method. A <i>mark</i> is a
 * probe that only reports its site. A <i>full probe</i> can also <i>spill</i> the local variables, which means copying
 * them out to the agent. A <i>gate</i> is an {@code invokedynamic} test that decides whether a breakpoint's probe runs.
 * A <i>trap</i> is an exception handler that spills the locals and throws again.
 */
public abstract class Bridge {

    /**
     * Whether any probe may have something to report. It is not volatile, so that the JIT can merge all the reads of
     * this flag in one method into a single read.
     */
    private static boolean busy;

    /**
     * Whether each gate's instruction has been linked, indexed by the gate's ticket (see {@link #newGateTicket}).
     * Tickets are reused when they run out.
     */
    @Stable
    private static final boolean[] LINKED_GATES = new boolean[4096];

    private static int gateTickets;
    private static volatile @Nullable Supplier<Bridge> agentMaker;
    private static @Nullable Bridge agent;

    /**
     * Sets the supplier of the agent's {@code Bridge}, unless one is set already. The supplier must always return the
     * same object, and is not called until a probe has something to report.
     */
    public static void install(Supplier<Bridge> maker) {
        if (agentMaker == null) {
            agentMaker = maker;
        }
    }

    public static void setBusy(boolean value) {
        busy = value;
    }

    public static Bridge agent() {
        // A race here is harmless: the maker returns the same object to every thread, and that object's fields are
        // final.
        Bridge made = agent;
        if (made == null) {
            if (!StackRoom.isAmple()) {
                throw new StackOverflowError();
            }
            made = Objects.requireNonNull(agentMaker).get();
            agent = made;
        }
        return made;
    }

    /** Returns the agent's class loader, or null if the agent has not started. */
    public static @Nullable ClassLoader agentLoader() {
        Supplier<Bridge> maker = agentMaker;
        return maker == null ? null : maker.getClass().getClassLoader();
    }

    /**
     * Reports the start of a line that has no full probe. Probes call this method through {@link Marks}, as they do
     * {@code line}, {@code exit} and {@code wants}.
     */
    public static void mark(int site) {
        if (busy) {
            reportMark(site);
        }
    }

    /** Does all the work of a full probe at a site that has no variable except {@code this}. */
    public static void line(@Nullable Object self, int site) {
        if (wants(site)) {
            Spill.open(site).put(self).hitLast();
        }
    }

    private static void reportMark(int site) {
        Throwable asked = null;
        try {
            asked = agent().marked(site);
        } catch (Throwable failure) {
            contain(failure);
        }
        throwIfAny(asked);
    }

    /** Reports that a method is ending. Returns what the user has asked the probe to throw, or null. */
    private static @Nullable Throwable reportExit(@Nullable Object value, int site, boolean threw) {
        try {
            return agent().exited(value, site, threw);
        } catch (Throwable failure) {
            contain(failure);
            return null;
        }
    }

    private static void reportReturn(@Nullable Object value, int site) {
        throwIfAny(reportExit(value, site, false));
    }

    /**
     * Swallows a failure of the debugger, so that it does not reach the program. The agent reports its own failures, so
     * a failure arrives here only if there was no stack or heap left to report it. The {@code ThreadDeath} from
     * {@code Thread.stop} belongs to the program, and is rethrown.
     */
    static void contain(Throwable failure) {
        if (failure instanceof Error error && !(failure instanceof VirtualMachineError) && isThreadDeath(failure)) {
            throw error;
        }
    }

    // The class is compared by name, because newer JDKs are expected to remove ThreadDeath.
    public static boolean isThreadDeath(Throwable thrown) {
        return thrown.getClass().getName().equals("java.lang.ThreadDeath");
    }

    static void throwIfAny(@Nullable Throwable thrown) {
        if (thrown != null) {
            throw Bridge.<RuntimeException>rethrow(thrown);
        }
    }

    // These report that a method is returning. Each overload boxes the value only if the busy flag is set.

    public static void exit(int site) {
        if (busy) {
            reportReturn(null, site);
        }
    }

    public static void exit(int value, int site) {
        if (busy) {
            reportReturn(value, site);
        }
    }

    public static void exit(long value, int site) {
        if (busy) {
            reportReturn(value, site);
        }
    }

    public static void exit(float value, int site) {
        if (busy) {
            reportReturn(value, site);
        }
    }

    public static void exit(double value, int site) {
        if (busy) {
            reportReturn(value, site);
        }
    }

    public static void exit(@Nullable Object value, int site) {
        if (busy) {
            reportReturn(value, site);
        }
    }

    /**
     * Reports that an exception is leaving a method that has full probes. Returns true if the user has asked for the
     * method to return or to run again, so that the exception must not propagate.
     */
    public static boolean unwind(Throwable thrown, int site) {
        Throwable leaving = busy && !(thrown instanceof Leave) ? reportExit(thrown, site, true) : thrown;
        return leaving instanceof Leave leave && agent().endsHere(leave, site);
    }

    /** Returns whether the trap that an exception has reached should spill its locals. */
    static boolean trapped(Throwable thrown, int site) {
        try {
            return !(thrown instanceof Leave)
                    && !(thrown instanceof StackOverflowError)
                    && agent().isTrapped(thrown, site);
        } catch (Throwable failure) {
            contain(failure);
            return false;
        }
    }

    /**
     * Called when a try-with-resources is about to add the {@code failure} of {@code close()} as a suppressed exception
     * to the exception that is {@code leaving} the block. A {@link Leave} stands for a {@code return}, so in that case
     * the failure is thrown instead (JLS 14.20.3.1).
     */
    public static void suppressing(@Nullable Throwable leaving, Throwable failure) {
        throwIfAny(leaving instanceof Leave ? failure : null);
    }

    /**
     * Called at the end of a constructor of the named class. If the object is an exception, reports its creation to the
     * agent. To report each exception just once, this does nothing when the named class is only a superclass of the
     * object's class.
     */
    public static void constructed(Object object, String className) {
        if (object instanceof Throwable exception && object.getClass().getName().equals(className)) {
            Throwable asked = null;
            try {
                asked = agent().made(exception);
            } catch (Throwable failure) {
                contain(failure);
            }
            throwIfAny(asked);
        }
    }

    /** Reports that a hooked (patched) method of a test framework or the JDK was called with these arguments. */
    public static void hook(@Nullable Object first, @Nullable Object second, int hook) {
        Throwable asked = null;
        try {
            asked = agent().hooked(first, second, hook);
        } catch (Throwable failure) {
            contain(failure);
        }
        throwIfAny(asked);
    }

    /**
     * Filters a mock library's decision on whether to mock a call. Returns false if the debugger itself made the call,
     * and otherwise the library's answer.
     */
    public static boolean isMocked(boolean answer) {
        Bridge made = agent;
        return answer && (made == null || !made.isOwnCallOfMock());
    }

    public static void uncaught(Throwable thrown) {
        try {
            agent().escaped(thrown, true);
        } catch (Throwable failure) {
            contain(failure);
        }
    }

    /** Throws anything, checked or not. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public static <T extends Throwable> T rethrow(Throwable thrown) throws T {
        throw (T) thrown;
    }

    /** Returns whether the full probe at a site should spill its locals. */
    public static boolean wants(int site) {
        return busy && isWantedNow(site);
    }

    /**
     * Asks the agent whether the probe at a site should spill its locals. Class files that are too old for
     * {@code invokedynamic} call this method in place of a gate.
     */
    public static boolean isWantedNow(int site) {
        try {
            return agent().isWanted(site);
        } catch (Throwable failure) {
            contain(failure);
            return false;
        }
    }

    /** Returns a ticket, a number that identifies one gate instruction. A retransformed class gets new tickets. */
    public static synchronized int newGateTicket() {
        gateTickets = (gateTickets + 1) % LINKED_GATES.length;
        return gateTickets;
    }

    /**
     * Returns whether a gate is already linked or there is enough stack to link it. This check runs before each gate,
     * because linking a gate runs a lot of Java code, which could overflow the stack. Once the gate is linked, the JIT
     * removes this check.
     */
    @ForceInline
    public static boolean mayRunGate(int ticket) {
        return LINKED_GATES[ticket] || hasRoomToLink();
    }

    private static boolean hasRoomToLink() {
        boolean ample = StackRoom.isAmple();
        if (!ample) {
            StackRoom.notePassedOver();
        }
        return ample;
    }

    /**
     * The bootstrap method of a gate. At a breakpoint, the gate replaces the call of {@link #wants}, and takes the
     * local variables as its arguments.
     */
    public static CallSite gate(MethodHandles.Lookup caller, String name, MethodType type, int site, int ticket) {
        CallSite gate;
        try {
            gate = agent().linkGate(type, site);
        } catch (Throwable failure) {
            contain(failure);
            // Fall back to a gate that always returns true, which leaves the decision to the probe behind it.
            gate = new ConstantCallSite(
                    MethodHandles.dropArguments(MethodHandles.constant(boolean.class, true), 0, type.parameterList()));
        }
        LINKED_GATES[ticket] = true;
        return gate;
    }

    /**
     * Reports that a mark was reached. Returns what the user has asked the probe to throw, or null. The results of
     * {@link #made}, {@link #exited} and {@link #hooked} have the same meaning.
     */
    protected abstract @Nullable Throwable marked(int site);

    protected abstract @Nullable Throwable exited(@Nullable Object value, int site, boolean threw);

    protected abstract @Nullable Throwable hooked(@Nullable Object first, @Nullable Object second, int hook);

    /**
     * Returns the result for a method that the user is ending early. The spill holds the {@link Leave} and the method's
     * original arguments.
     */
    protected abstract @Nullable Object leave(Spill spill);

    protected abstract boolean isWanted(int site);

    protected abstract CallSite linkGate(MethodType type, int site);

    /**
     * Handles a probe's spill. Returns true if the probe must store the values from {@link #changedSpill} back into its
     * local variables.
     */
    protected abstract boolean hit(Spill spill);

    protected abstract Spill changedSpill();

    /** Implements {@code RuntimeDebugger.run()}. Returns the name of an {@code ExitReason}. */
    public abstract String run();

    /** Implements {@code RuntimeDebugger.tryEval}. Returns an array of the value and the error. */
    public abstract @Nullable Object[] evaluate(String java);

    /** Implements {@code pushWithRepl}, or the start of {@code withRepl} if {@code levels} is negative. */
    public abstract Object enterScope(int levels);

    public abstract Object enterTest(Class<?> testClass);

    /**
     * Ends a scope in which an escaping exception opens the console. {@code scope} is the object that
     * {@link #enterScope} or {@link #enterTest} returned, or null for {@code popWithRepl}.
     */
    public abstract void leaveScope(@Nullable Object scope);

    /** Reports that an exception has escaped from a {@code withRepl} block or from a thread. */
    public abstract void escaped(Throwable thrown, boolean endsThread);

    protected abstract boolean endsHere(Leave leave, int site);

    protected abstract boolean isTrapped(Throwable thrown, int site);

    protected abstract @Nullable Throwable made(Throwable exception);

    /** Returns the total time for which the current thread's test has been paused. */
    protected abstract long pausedNanos();

    /**
     * Starts timing the current test. Returns a check to call each time that the test's time limit is reached. The
     * check returns true if the test has not been paused since the previous check (or, the first time, since timing
     * started), and so has really timed out.
     */
    protected abstract BooleanSupplier startTimeout(boolean isForManyTests);

    /** Returns whether the debugger itself called the mocked method that is running. */
    protected abstract boolean isOwnCallOfMock();

    protected abstract Runnable onceExpired(Runnable timeout);
}
