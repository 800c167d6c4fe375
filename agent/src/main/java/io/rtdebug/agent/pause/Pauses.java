package io.rtdebug.agent.pause;

import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.StopListener;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Implements the {@code pause} command, which stops a thread at its next line of the user's code. */
public final class Pauses implements ProbeListener, StopListener {
    /**
     * How long to wait for the thread to stop. This is less than the time after which the debugger would treat the
     * typed {@code pause} command as blocked.
     */
    private static final Duration PATIENCE = Duration.ofMillis(1200);

    private static final long POLL_NANOS = 10_000_000;

    private final UsersLines lines;
    private final Stops stops;
    private final Output output;
    private final List<Request> requests = new CopyOnWriteArrayList<>();

    /** A request to pause one thread or, if {@code thread} is null, whichever thread first reaches a line. */
    private static final class Request {
        final @Nullable Thread thread;
        final Runnable unfollow;
        volatile @Nullable Thread taken;

        Request(@Nullable Thread thread, Runnable unfollow) {
            this.thread = thread;
            this.unfollow = unfollow;
        }
    }

    public Pauses(UsersLines lines, Stops stops, Output output) {
        this.output = output;
        this.lines = lines;
        this.stops = stops;
    }

    /**
     * Asks a thread to stop at its next line of the user's code, and waits briefly for it to do so. Returns the stop,
     * or null if the thread has not stopped yet; the request then stays in force. This implements
     * {@code Threads.pause}.
     *
     * @param thread the thread to pause, or null for whichever thread reaches such a line first
     */
    public @Nullable Stop pause(@Nullable Thread thread) {
        Request request = request(thread);
        Stop stop = await(request);
        if (stop == null && !narrow(request)) {
            output.warning(
                    "until it stops, your code runs many times slower on every thread; 'pause off' takes the request back");
        }
        return stop;
    }

    /**
     * Replaces a request that covers all of the user's lines with a cheaper request that covers only the methods on the
     * thread's stack. That is enough for a blocked thread, which must return to one of those methods. Returns false if
     * the request could not be narrowed, and is still open.
     */
    private boolean narrow(Request wide) {
        Thread thread = wide.thread;
        Runnable unfollow =
                thread == null || thread.getState() == Thread.State.RUNNABLE ? null : lines.followFramesOf(thread);
        if (unfollow == null) {
            return !requests.contains(wide);
        }
        Request narrow = new Request(thread, unfollow);
        requests.add(narrow);
        if (!end(wide)) {
            end(narrow);
        }
        lines.settle();
        return true;
    }

    /**
     * Cancels the pause requests that no thread has stopped for yet, and returns how many there were. This implements
     * {@code Threads.cancelPauses}.
     */
    public int cancel() {
        int count = (int) requests.stream().filter(this::end).count();
        lines.settle();
        return count;
    }

    /**
     * Pauses any one thread, for the pause key (Ctrl-Z) of {@code rtdebug run}. If no thread can stop, this opens a
     * prompt anyway, so that the user can find out why.
     */
    public void pauseOrPrompt() {
        if (!stops.areOn() || !stops.paused().isEmpty()) {
            return;
        }
        Request request = request(null);
        if (await(request) == null && end(request)) {
            Resume resume = stops.promptUntilAStop(
                    List.of(
                            new Stop.Message(
                                    "No thread is running your code, so none has stopped. 'threads' shows what they wait for, and 'continue' leaves this prompt.")));
            if (resume != Resume.SWITCH_THREAD) {
                output.tell("the program goes on");
            }
        }
    }

    private Request request(@Nullable Thread thread) {
        requests.stream().filter(it -> it.thread == thread).forEach(this::end);
        Request request = new Request(
                thread, lines.follow(thread == null ? Thread.getAllStackTraces().keySet() : List.of(thread)));
        requests.add(request);
        return request;
    }

    private @Nullable Stop await(Request request) {
        for (long deadline = System.nanoTime() + PATIENCE.toNanos();
                request.taken != null || deadline - System.nanoTime() > 0; ) {
            for (Stop stop : stops.paused()) {
                if (stop.thread() == request.taken) {
                    return stop;
                }
            }
            if (System.nanoTime() - deadline > PATIENCE.toNanos() / 2) {
                break;
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
        return null;
    }

    /** Ends a request. Returns false if the request had already ended. */
    private boolean end(Request request) {
        boolean wasOpen = requests.remove(request);
        if (wasOpen) {
            request.unfollow.run();
        }
        return wasOpen;
    }

    /** Returns an open request that applies to the current thread, or null if there is none. */
    private @Nullable Request ofThisThread() {
        for (Request request : requests) {
            if (request.thread == Thread.currentThread() || request.thread == null) {
                return request;
            }
        }
        return null;
    }

    @Override
    public boolean follows() {
        return ofThisThread() != null;
    }

    @Override
    public void onHit(Hit hit) {
        Request request = ofThisThread();
        if (request != null && lines.isAt(hit) && requests.remove(request)) {
            request.taken = Thread.currentThread();
            request.unfollow.run();
            hit.stop();
        }
    }

    /** Ends the requests that apply to a thread which has stopped, since a stop for any reason satisfies them. */
    @Override
    public void onPause(PausedThread paused) {
        for (Request request : requests) {
            if (request.thread == null || request.thread == paused.thread()) {
                request.taken = paused.thread();
                end(request);
            }
        }
    }

    @Override
    public void onResume() {
        requests.stream()
                .filter(it -> !stops.areOn() || (it.thread != null && !it.thread.isAlive()))
                .forEach(this::end);
    }

    @Override
    public void onDismissal() {
        cancel();
    }
}
