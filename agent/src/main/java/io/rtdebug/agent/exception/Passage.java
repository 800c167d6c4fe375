package io.rtdebug.agent.exception;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Tracks how far a thread's latest exception has travelled along its predicted {@link Route}. While the exception stays
 * on the route, the traps that it passes (handlers that the agent has inserted) need not examine it again.
 */
final class Passage {
    private final WeakReference<Throwable> exception;
    private final Route route;
    private final SeenExceptions.@Nullable Flight flight;
    private int passed = 1;

    /**
     * @param flight the record of this throw, which is updated as the exception leaves frames; null if there is none
     */
    Passage(Throwable exception, Route route, SeenExceptions.@Nullable Flight flight) {
        this.exception = new WeakReference<>(exception);
        this.route = route;
        this.flight = flight;
    }

    /**
     * Advances to a trap and returns true, if the trap is on the predicted route. Frames without traps may be skipped
     * on the way.
     */
    boolean passes(Throwable thrown, Routes.Trap trap) {
        if (exception.get() != thrown || trap.kind() == ThrowSite.THROWS_ANEW) {
            return false;
        }

        if (trap.kind() == ThrowSite.CALLS) {
            for (int next = passed; next < route.frames.length; next++) {
                if (route.frames[next] == trap.frameKey()) {
                    int left = next + 1 - passed;
                    passed = next + 1;
                    if (flight != null) {
                        flight.left(left, hasLanded());
                    }
                    return true;
                }
            }
        } else if (!hasLanded() && passed <= route.frames.length && route.frames[passed - 1] == trap.frameKey()) {
            // The same frame throws the exception on, at the end of a finally or in a handler that the route predicted
            // would rethrow it.
            return true;
        }

        if (route.keeper != null) {
            route.keeper.noteRethrow();
        }
        return false;
    }

    private boolean hasLanded() {
        return route.endsInHandler && passed >= route.frames.length;
    }
}
