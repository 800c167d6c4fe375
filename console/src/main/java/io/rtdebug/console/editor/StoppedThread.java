package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.terminal.Terminal;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A stopped thread, with a queue of the editor's work for it. The work runs on the thread itself, because the user's
 * Java code must see that thread's locks and thread-locals.
 */
final class StoppedThread {
    final Stop stop;
    /** The moment of the recorded past that is being shown, or null when the real stop is shown. */
    volatile @Nullable Moment past;
    /** How the thread is to resume; null until it has been told to. */
    volatile @Nullable Resume resume;
    /** Whether the editor has been told of the stop. */
    boolean isAnnounced;

    private final BlockingQueue<FutureTask<?>> work = new LinkedBlockingQueue<>();
    private boolean isGone;

    StoppedThread(Stop stop) {
        this.stop = stop;
    }

    List<Frame> frames() {
        Moment moment = past;
        return moment == null ? stop.frames() : moment.frames();
    }

    /** Returns the exception that is being thrown at the moment that is shown, if there is one. */
    Optional<Throwable> exception() {
        Stream<@Nullable Object> candidates = past == null
                ? stop.reasons().stream().map(it -> it instanceof Stop.Raised raised ? raised.exception() : null)
                : frames().get(0).variables().stream().map(it -> it.name().equals("$ex") ? it.value() : null);
        return candidates
                .filter(Throwable.class::isInstance)
                .map(Throwable.class::cast)
                .findFirst();
    }

    /**
     * Runs queued work until {@link #resume} is set or {@code mustGiveWay} returns true, and then cancels any work that
     * is still queued. Call this on the stopped thread.
     */
    void serve(BooleanSupplier mustGiveWay) {
        try {
            while (resume == null && !mustGiveWay.getAsBoolean()) {
                try {
                    Optional.ofNullable(work.poll(Terminal.Editor.WITHDRAWAL_POLL_MILLIS, TimeUnit.MILLISECONDS))
                            .ifPresent(FutureTask::run);
                } catch (InterruptedException theProgramsOwn) {
                    Interrupts.setHeld(true);
                }
            }
        } finally {
            synchronized (this) {
                isGone = true;
            }
            work.forEach(it -> it.cancel(false));
        }
    }

    /** Runs a request on the stopped thread, and waits for its result. Call this from another thread. */
    <T> T call(Supplier<T> request) {
        FutureTask<T> task = new FutureTask<>(request::get);
        synchronized (this) {
            if (isGone) {
                task.cancel(false);
            }
            work.add(task);
        }
        try {
            return task.get();
        } catch (ExecutionException failed) {
            throw failed.getCause() instanceof RuntimeException known
                    ? known
                    : new IllegalStateException(failed.getCause());
        } catch (CancellationException | InterruptedException gone) {
            throw new Refusal("thread " + Listing.thread(stop.thread()) + " has gone on");
        }
    }
}
