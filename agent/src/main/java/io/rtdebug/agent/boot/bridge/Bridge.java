package io.rtdebug.agent.boot.bridge;

import java.lang.invoke.CallSite;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What probes and the public API call. The build moves this package into {@code java.lang}, where every class can see
 * it, so it must use the JDK alone and have no nested classes or lambdas. The agent is its one subclass.
 */
public abstract class Bridge {
    /** False while no probe can matter. Not volatile, so that the JIT can fold a method's checks into one. */
    private static boolean busy;

    private static @Nullable Bridge agent;

    public static void install(Bridge implementation) {
        if (agent == null) {
            agent = implementation;
        }
    }

    public static void setBusy(boolean value) {
        busy = value;
    }

    public static Bridge agent() {
        return Objects.requireNonNull(agent);
    }

    /** Null until the agent has started. */
    public static @Nullable ClassLoader agentLoader() {
        return agent == null ? null : agent.getClass().getClassLoader();
    }

    /** The start of a line that has no full probe. */
    public static void mark(int site) {
        if (busy) {
            agent().marked(site);
        }
    }

    // A method is returning. Each overload boxes only if there is someone to tell.

    public static void exit(int site) {
        if (busy) {
            agent().exited(null, site, false);
        }
    }

    public static void exit(int value, int site) {
        if (busy) {
            agent().exited(value, site, false);
        }
    }

    public static void exit(long value, int site) {
        if (busy) {
            agent().exited(value, site, false);
        }
    }

    public static void exit(float value, int site) {
        if (busy) {
            agent().exited(value, site, false);
        }
    }

    public static void exit(double value, int site) {
        if (busy) {
            agent().exited(value, site, false);
        }
    }

    public static void exit(@Nullable Object value, int site) {
        if (busy) {
            agent().exited(value, site, false);
        }
    }

    /** An exception is leaving a fully probed method. True if it is a {@link Leave}, which goes no further. */
    public static boolean unwind(Throwable thrown, int site) {
        if (busy && !(thrown instanceof Leave)) {
            agent().exited(thrown, site, true);
        }
        return thrown instanceof Leave;
    }

    /** Whether the full probe at a site should spill its locals. */
    public static boolean wants(int site) {
        return busy && agent().isWanted(site);
    }

    /** Bootstraps the test that stands in place of {@link #wants} at a breakpoint, and takes the locals. */
    public static CallSite gate(MethodHandles.Lookup caller, String name, MethodType type, int site) {
        return agent().linkGate(type, site);
    }

    protected abstract void marked(int site);

    protected abstract void exited(@Nullable Object value, int site, boolean threw);

    /** The value to return, for a spill of a {@link Leave} and the method's original arguments. */
    protected abstract @Nullable Object leave(Spill spill);

    protected abstract boolean isWanted(int site);

    protected abstract CallSite linkGate(MethodType type, int site);

    /** True if {@link #changedSpill} has values to write back. */
    protected abstract boolean hit(Spill spill);

    protected abstract Spill changedSpill();

    /** {@code RuntimeDebugger.run()}; gives the name of an {@code ExitReason}. */
    public abstract String run();
}
