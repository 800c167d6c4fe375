package io.rtdebug.agent.exception;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.WeakIdentityMap;
import io.rtdebug.console.render.Exceptions;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The last few throws of one thread. An exception passes many traps on its way out, and is to stop once; but a program
 * may throw one object again and again, as the JIT does too, and each of those throws is to stop.
 */
final class SeenExceptions {
    private static final int KEPT = 8;

    /** Across threads, since a future hands an exception from one to another. */
    private static final WeakIdentityMap<Throwable, Boolean> STOPPED = new WeakIdentityMap<>();

    private final Deque<Flight> flights = new ArrayDeque<>();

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

        private Flight(Throwable exception, @Nullable Site origin, CallStack stack) {
            this.exception = new WeakReference<>(exception);
            this.origin = origin;
            this.stack = new SoftReference<>(stack);
            firstHeight = stack.heightOf(stack.frames().get(0));
            height = firstHeight;
        }

        /** As it was at the throw; null if memory ran short. */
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
        return flights.stream()
                .filter(it -> it.exception.get() == thrown)
                .findFirst()
                .orElse(null);
    }

    /** @param origin the trap that saw it first; null if none did */
    Flight begin(Throwable thrown, @Nullable Site origin, CallStack stack) {
        flights.removeIf(it -> it.exception.get() == thrown);
        flights.push(new Flight(thrown, origin, stack));
        if (flights.size() > KEPT) {
            flights.removeLast();
        }
        return flights.element();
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

    boolean hasStoppedFor(Throwable thrown) {
        return STOPPED.get(thrown) != null;
    }

    /** Also if it only wraps one that has stopped. */
    boolean hasStoppedForCause(Throwable thrown) {
        return Exceptions.chain(thrown).stream().anyMatch(this::hasStoppedFor);
    }
}
