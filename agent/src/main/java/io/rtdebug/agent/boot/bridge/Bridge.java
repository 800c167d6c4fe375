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
 * What probes and the public API call. The build moves this package into {@code java.lang}, where every class can see
 * it, so it must use the JDK alone and have no nested classes or lambdas. The agent is its one subclass.
 */
public abstract class Bridge {

    /** False while no probe can matter. Not volatile, so that the JIT can fold a method's checks into one. */
    private static boolean busy;

    /** By ticket, whether a gate's instruction has been linked. Tickets are used again when they run out. */
    @Stable
    private static final boolean[] LINKED_GATES = new boolean[4096];

    private static int gateTickets;
    private static volatile @Nullable Supplier<Bridge> agentMaker;
    private static @Nullable Bridge agent;

    /** @param maker always gives the same object. It is not asked until a probe has something to report */
    public static void install(Supplier<Bridge> maker) {
        if (agentMaker == null) {
            agentMaker = maker;
        }
    }

    public static void setBusy(boolean value) {
        busy = value;
    }

    public static Bridge agent() {
        // Threads may race, since the maker gives each the same object, whose fields are final.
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

    /** Null until the agent has started. */
    public static @Nullable ClassLoader agentLoader() {
        Supplier<Bridge> maker = agentMaker;
        return maker == null ? null : maker.getClass().getClassLoader();
    }

    /** The start of a line that has no full probe. It is called by way of {@link Marks}, as are line, exit and wants. */
    public static void mark(int site) {
        if (busy) {
            reportMark(site);
        }
    }

    /** The whole of a full probe where there is no variable but {@code this}. */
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

    /** Gives what the user has asked the probe to throw, if anything. */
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
     * Keeps a failure of ours from the program. The agent reports its own, so these are the ones that came before it
     * could: there was no stack or no heap left. Only a {@code Thread.stop} is the program's, and travels on.
     */
    static void contain(Throwable failure) {
        if (failure instanceof Error error && !(failure instanceof VirtualMachineError) && isThreadDeath(failure)) {
            throw error;
        }
    }

    // By name, as newer JDKs are to drop the class.
    public static boolean isThreadDeath(Throwable thrown) {
        return thrown.getClass().getName().equals("java.lang.ThreadDeath");
    }

    static void throwIfAny(@Nullable Throwable thrown) {
        if (thrown != null) {
            throw Bridge.<RuntimeException>rethrow(thrown);
        }
    }

    // A method is returning. Each overload boxes only if there is someone to tell.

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

    /** An exception is leaving a fully probed method. True if the method is to return, or run again, as the user has asked. */
    public static boolean unwind(Throwable thrown, int site) {
        Throwable leaving = busy && !(thrown instanceof Leave) ? reportExit(thrown, site, true) : thrown;
        return leaving instanceof Leave leave && agent().endsHere(leave, site);
    }

    /** Whether the trap that an exception has reached should spill its locals. */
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
     * A try-with-resources is about to add what {@code close()} threw to the exception that is leaving it. If that is a
     * {@link Leave}, which stands for a {@code return}, then the failure must travel on instead (JLS 14.20.3.1).
     */
    public static void suppressing(@Nullable Throwable leaving, Throwable failure) {
        throwIfAny(leaving instanceof Leave ? failure : null);
    }

    /** A constructor of the named class is ending, which may not be the object's own class. */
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

    /** A hooked method of a test framework, or of the JDK, has been called with these arguments. */
    public static void hook(@Nullable Object first, @Nullable Object second, int hook) {
        Throwable asked = null;
        try {
            asked = agent().hooked(first, second, hook);
        } catch (Throwable failure) {
            contain(failure);
        }
        throwIfAny(asked);
    }

    /** Takes a mock library's answer to whether a call is to be mocked, and gives the answer to act on. */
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

    /** Whether the full probe at a site should spill its locals. */
    public static boolean wants(int site) {
        return busy && isWantedNow(site);
    }

    /** Stands in place of a gate in a class file that is too old to have one. */
    public static boolean isWantedNow(int site) {
        try {
            return agent().isWanted(site);
        } catch (Throwable failure) {
            contain(failure);
            return false;
        }
    }

    /** A number for one gate's instruction, which a retransformed class has anew. */
    public static synchronized int newGateTicket() {
        gateTickets = (gateTickets + 1) % LINKED_GATES.length;
        return gateTickets;
    }

    /** Stands before each gate, since the JVM runs much Java code to link one. Once linked, this compiles to nothing. */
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

    /** Bootstraps the test that stands in place of {@link #wants} at a breakpoint, and takes the locals. */
    public static CallSite gate(MethodHandles.Lookup caller, String name, MethodType type, int site, int ticket) {
        CallSite gate;
        try {
            gate = agent().linkGate(type, site);
        } catch (Throwable failure) {
            contain(failure);
            // Always open: the probe behind it then decides.
            gate = new ConstantCallSite(
                    MethodHandles.dropArguments(MethodHandles.constant(boolean.class, true), 0, type.parameterList()));
        }
        LINKED_GATES[ticket] = true;
        return gate;
    }

    /** Gives what the user has asked the probe to throw, if anything. So do {@link #made}, {@link #exited} and {@link #hooked}. */
    protected abstract @Nullable Throwable marked(int site);

    protected abstract @Nullable Throwable exited(@Nullable Object value, int site, boolean threw);

    protected abstract @Nullable Throwable hooked(@Nullable Object first, @Nullable Object second, int hook);

    /** The value to return, for a spill of a {@link Leave} and the method's original arguments. */
    protected abstract @Nullable Object leave(Spill spill);

    protected abstract boolean isWanted(int site);

    protected abstract CallSite linkGate(MethodType type, int site);

    /** True if {@link #changedSpill} has values to write back. */
    protected abstract boolean hit(Spill spill);

    protected abstract Spill changedSpill();

    /** {@code RuntimeDebugger.run()}; gives the name of an {@code ExitReason}. */
    public abstract String run();

    /** {@code RuntimeDebugger.tryEval}; gives the value and the error. */
    public abstract @Nullable Object[] evaluate(String java);

    /** {@code pushWithRepl}, or for negative levels {@code withRepl}. */
    public abstract Object enterScope(int levels);

    public abstract Object enterTest(Class<?> testClass);

    /** @param scope what entering it gave; null for {@code popWithRepl} */
    public abstract void leaveScope(@Nullable Object scope);

    /** An exception has left a {@code withRepl} block, or a thread. */
    public abstract void escaped(Throwable thrown, boolean endsThread);

    protected abstract boolean endsHere(Leave leave, int site);

    protected abstract boolean isTrapped(Throwable thrown, int site);

    protected abstract @Nullable Throwable made(Throwable exception);

    /** The time so far during which the current thread's test was paused. */
    protected abstract long pausedNanos();

    /** Gives what to ask each time that the current test's time is up: whether it was not paused in that time. */
    protected abstract BooleanSupplier startTimeout(boolean isForManyTests);

    /** Whether the debugger itself has called the mocked method that is running. */
    protected abstract boolean isOwnCallOfMock();

    protected abstract Runnable onceExpired(Runnable timeout);
}
