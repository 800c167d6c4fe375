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
 * The last few throws of one thread. An exception passes many traps on its way out, and is to stop once; but a program
 * may throw one object again and again, as the JIT does too, and each of those throws is to stop.
 */
final class SeenExceptions {
    private static final int KEPT = 8;

    /** Across threads, since a future hands an exception from one to another. */
    private static final WeakIdentityMap<Throwable, Boolean> STOPPED = new WeakIdentityMap<>();

    private final List<Flight> flights = new ArrayList<>(0);

    /** That of the latest exception to reach a trap. */
    @Nullable
    Passage passage;

    /** One throw of an exception, for as long as it travels or is thrown on by handlers. */
    static final class Flight {
        private final WeakReference<Throwable> exception;
        private final @Nullable Site origin;
        private final int firstHeight;

        /** Held softly, as it keeps the frames' objects alive. */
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

        /** As it was at the throw; null if it was sure to be handled, or memory ran short. */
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

        /** @param isCaught whether the frame at that height has a handler that may keep it */
        void reached(int newHeight, boolean isCaught) {
            height = newHeight;
            landed = isCaught;
        }

        /** As {@link #reached}, for a frame that is so many further out. */
        void left(int frames, boolean isCaught) {
            reached(height - frames, isCaught);
        }

        /** Whether a trap that sees the same object is seeing this throw, rather than a new one. */
        boolean goesOnAt(Site trap, int trapHeight, ThrowSite kind) {
            // The constructor's hook and the trap of one frame see the same throw.
            if (origin == null && trapHeight == firstHeight && !landed) {
                return true;
            }
            boolean isOriginAgain = trap.equals(origin) && trapHeight >= firstHeight;
            return kind != ThrowSite.THROWS_ANEW
                    && ((trapHeight < height && !landed) || (kind == ThrowSite.MAY_RETHROW && !isOriginAgain));
        }
    }

    /** The latest throw of it on this thread; null if none is known. */
    @Nullable
    Flight flightOf(Throwable thrown) {
        for (int i = 0; i < flights.size(); i++) {
            if (flights.get(i).exception.get() == thrown) {
                return flights.get(i);
            }
        }
        return null;
    }

    /** @param origin the trap that saw it first; null if none did */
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

    /** Notes a new throw of an object, which may then stop again. */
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

    /** Also if it only wraps one that has stopped, or sums up several as {@code assertAll} does. */
    static boolean hasStoppedForCause(Throwable thrown) {
        Throwable[] parts = thrown instanceof AssertionError ? thrown.getSuppressed() : new Throwable[0];
        return (parts.length > 0 && Arrays.stream(parts).allMatch(SeenExceptions::hasStoppedFor))
                || Exceptions.storedChain(thrown).stream().anyMatch(SeenExceptions::hasStoppedFor);
    }
}
