package io.rtdebug.agent.exception;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** How far the latest exception of a thread has come along its {@link Route}. The traps on the way need not look at it. */
final class Passage {
    private final WeakReference<Throwable> exception;
    private final Route route;
    private final SeenExceptions.@Nullable Flight flight;
    private int passed = 1;

    /** @param flight is kept up to date, if there is one */
    Passage(Throwable exception, Route route, SeenExceptions.@Nullable Flight flight) {
        this.exception = new WeakReference<>(exception);
        this.route = route;
        this.flight = flight;
    }

    /** Moves on to a trap, if that is on the way that was foreseen. Frames without traps may lie in between. */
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
            // The end of a finally, or a handler that was known to throw it on.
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
