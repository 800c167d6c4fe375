package io.rtdebug.agent.exception;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.render.Exceptions;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** The last few exceptions of one thread. Each passes many traps on its way out, but is to stop once. */
final class SeenExceptions {
    private static final int KEPT = 8;
    /** Across threads, since a future hands an exception from one to another. */
    private static final Queue<WeakReference<Throwable>> STOPPED = new ConcurrentLinkedQueue<>();

    private final Deque<Sighting> sightings = new ArrayDeque<>();

    /** @param stack as it was at the throw, held softly, as it keeps the frames' objects alive */
    record Sighting(WeakReference<Throwable> exception, SoftReference<CallStack> stack, int height) {}

    @Nullable
    Sighting first(Throwable thrown) {
        return sightings.stream()
                .filter(it -> it.exception().get() == thrown)
                .findFirst()
                .orElse(null);
    }

    void note(Throwable thrown, CallStack stack) {
        sightings.push(new Sighting(
                new WeakReference<>(thrown),
                new SoftReference<>(stack),
                stack.heightOf(stack.frames().get(0))));
        if (sightings.size() > KEPT) {
            sightings.removeLast();
        }
    }

    void noteStop(Throwable thrown) {
        STOPPED.removeIf(it -> it.get() == null);
        STOPPED.add(new WeakReference<>(thrown));
    }

    boolean hasStoppedFor(Throwable thrown) {
        for (WeakReference<Throwable> stopped : STOPPED) {
            if (stopped.get() == thrown) {
                return true;
            }
        }
        return false;
    }

    /** Also if it only wraps one that has stopped. */
    boolean hasStoppedForCause(Throwable thrown) {
        return Exceptions.chain(thrown).stream().anyMatch(this::hasStoppedFor);
    }
}
