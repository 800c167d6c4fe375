package io.rtdebug.agent.exception;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.render.Exceptions;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the last few throws of one thread. As an exception unwinds the stack it passes many traps (handlers that
 * the agent has inserted), but must cause only one stop. However, a program may throw the same object again and again,
 * and so may JIT-compiled code, which reuses preallocated exceptions. Each of those throws must cause a stop of its
 * own. A frame's <i>height</i> is counted from the bottom of the stack.
 */
final class SeenExceptions {
    private static final int KEPT = 8;

    /**
     * The exceptions that have caused a stop. All threads share this map, since a future passes an exception from one
     * thread to another.
     */
    private static final WeakIdentityMap<Throwable, Boolean> STOPPED = new WeakIdentityMap<>();

    private final List<Flight> flights = new ArrayList<>(0);

    /** The progress of the latest exception to reach a trap. */
    @Nullable
    Passage passage;

    /**
     * One throw of an exception, which lasts for as long as the exception unwinds frames or is rethrown by handlers.
     */
    static final class Flight {
        private final WeakReference<Throwable> exception;
        private final @Nullable Site origin;
        private final int firstHeight;

        /** The stack at the throw. It is held softly, because it keeps the frames' objects alive. */
        private SoftReference<@Nullable CallStack> stack;

        private int height;
        private boolean landed;
        private boolean stopped;

        private Flight(Throwable exception, @Nullable Site origin, int firstHeight, @Nullable CallStack stack) {
            this.exception = new WeakReference<>(exception);
            this.origin = origin;
            this.stack = new SoftReference<>(stack);
            this.firstHeight = firstHeight;
            height = firstHeight;
        }

        /**
         * Returns the stack as it was at the throw. Returns null if no stack was saved because the exception was sure
         * to be handled, if the throw has already caused a stop, or if memory ran short.
         */
        @Nullable
        CallStack stackAtThrow() {
            return stack.get();
        }

        int firstHeight() {
            return firstHeight;
        }

        boolean hasStopped() {
            return stopped;
        }

        /**
         * Notes that the exception has reached the frame at the given height.
         *
         * @param isCaught whether that frame has a handler that may consume the exception
         */
        void reached(int newHeight, boolean isCaught) {
            height = newHeight;
            landed = isCaught;
        }

        /** As {@link #reached}, after the exception has left the given number of frames. */
        void left(int frames, boolean isCaught) {
            reached(height - frames, isCaught);
        }

        /** Returns whether a trap that sees the same exception object is seeing this throw, rather than a new throw. */
        boolean goesOnAt(Site trap, int trapHeight, ThrowSite kind) {
            // The throw was first seen in the exception's constructor, and a trap in the same frame now sees it again.
            if (origin == null && trapHeight == firstHeight && !landed) {
                return true;
            }
            boolean isOriginAgain = trap.equals(origin) && trapHeight >= firstHeight;
            return kind != ThrowSite.THROWS_ANEW
                    && ((trapHeight < height && !landed) || (kind == ThrowSite.MAY_RETHROW && !isOriginAgain));
        }
    }

    /** Returns the latest throw of an exception on this thread, or null if none is known. */
    @Nullable
    Flight flightOf(Throwable thrown) {
        for (int i = 0; i < flights.size(); i++) {
            if (flights.get(i).exception.get() == thrown) {
                return flights.get(i);
            }
        }
        return null;
    }

    /**
     * Records a new throw of an exception.
     *
     * @param origin the trap that first saw the throw; null if it was not seen at a trap
     */
    void begin(Throwable thrown, @Nullable Site origin, int height, @Nullable CallStack stack) {
        forgetFlight(thrown);
        flights.add(0, new Flight(thrown, origin, height, stack));
        if (flights.size() > KEPT) {
            flights.remove(KEPT);
        }
    }

    void forgetFlight(Throwable thrown) {
        flights.remove(flightOf(thrown));
    }

    /** Forgets that an exception has caused a stop, so that a new throw of the same object can stop again. */
    void forgetStop(Throwable thrown) {
        STOPPED.remove(thrown);
    }

    void noteStop(Throwable thrown) {
        STOPPED.put(thrown, true);
        Flight flight = flightOf(thrown);
        if (flight != null) {
            flight.stopped = true;
            flight.stack = new SoftReference<>(null);
        }
    }

    static boolean hasStoppedFor(Throwable thrown) {
        return STOPPED.get(thrown) != null;
    }

    /**
     * Returns whether the debugger has stopped for an exception or for any of its causes. Also returns true for an
     * assertion error that combines several failures, as that of {@code assertAll} does, if the debugger has stopped
     * for all of those failures.
     */
    static boolean hasStoppedForCause(Throwable thrown) {
        Throwable[] parts = thrown instanceof AssertionError ? thrown.getSuppressed() : new Throwable[0];
        return (parts.length > 0 && Arrays.stream(parts).allMatch(SeenExceptions::hasStoppedFor))
                || Exceptions.storedChain(thrown).stream().anyMatch(SeenExceptions::hasStoppedFor);
    }
}
