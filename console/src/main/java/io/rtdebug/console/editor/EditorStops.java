package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Exceptions;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the threads that are stopped while an editor is connected. At the console, stopped threads queue for the
 * prompt. With an editor, each stopped thread is reported to the editor at once, and then waits for the editor's
 * requests.
 */
final class EditorStops {
    private final EditorParts parts;
    private final Handles handles;
    private final EditorBreakpoints breakpoints;
    private final Notices notices;
    private final WatchLimit watches;
    /** The stopped threads, oldest stop first. */
    private final List<StoppedThread> all = new CopyOnWriteArrayList<>();
    /** For each thread, the cause to report for its next stop, unless it hits a breakpoint first. */
    private final WeakIdentityMap<Thread, Notices.Cause> expected = new WeakIdentityMap<>();

    private boolean isStarted;
    private volatile boolean isRunningInput;
    private volatile boolean wantsAnyPause;

    /** Work that may run the user's Java code, and so may throw what that code throws. */
    interface Work<T> {
        T run() throws Thrown;
    }

    EditorStops(
            EditorParts parts, Handles handles, EditorBreakpoints breakpoints, WatchLimit watches, Notices notices) {
        this.watches = watches;
        this.parts = parts;
        this.handles = handles;
        this.breakpoints = breakpoints;
        this.notices = notices;
    }

    /**
     * Reports a stop to the editor, and carries out the editor's requests until the thread is to resume. This runs on
     * the thread that stops. Returns how to resume, which is {@link Resume#SWITCH_THREAD} if the editor has left.
     *
     * @param isOver tells whether to give up waiting for requests, for example because the editor has left
     * @param mustGiveWay tells whether this thread must resume because a blocked evaluation may be waiting for it
     */
    Resume serve(Stop stop, BooleanSupplier isOver, BooleanSupplier mustGiveWay) {
        StoppedThread thread = new StoppedThread(stop);
        synchronized (this) {
            all.add(thread);
            announceNew();
        }
        BooleanSupplier givesWay = () -> (isRunningInput || watches.isBeyondCancelling()) && mustGiveWay.getAsBoolean();
        thread.serve(() -> isOver.getAsBoolean() || givesWay.getAsBoolean());
        if (all.remove(thread)) {
            handles.forget(thread);
            notices.continued(idOf(stop.thread()));
        }
        return Objects.requireNonNullElse(
                thread.resume, isOver.getAsBoolean() ? Resume.SWITCH_THREAD : Resume.CONTINUE);
    }

    synchronized void start() {
        isStarted = true;
        announceNew();
    }

    private void announceNew() {
        for (StoppedThread thread : all) {
            if (isStarted && !thread.isAnnounced) {
                thread.isAnnounced = true;
                breakpoints.tellChanges();
                announce(thread.stop);
            }
        }
    }

    private void announce(Stop stop) {
        List<Requests.Wish> hit = breakpoints.wishes(stop.breakpoints());
        Notices.Cause cause = Objects.requireNonNullElse(
                expected.remove(stop.thread()), wantsAnyPause ? Notices.Cause.PAUSE : Notices.Cause.BREAKPOINT);
        wantsAnyPause = false;
        if (!stop.breakpoints().isEmpty() && cause != Notices.Cause.RESTART) {
            Requests.WishKind kind =
                    hit.isEmpty() ? Requests.WishKind.LINE : hit.get(0).kind();
            cause = kind == Requests.WishKind.METHOD
                    ? Notices.Cause.METHOD
                    : kind == Requests.WishKind.FIELD ? Notices.Cause.FIELD : Notices.Cause.BREAKPOINT;
        }
        String description = null;
        for (Stop.Reason reason : stop.reasons()) {
            if (reason instanceof Stop.Raised raised) {
                cause = Notices.Cause.EXCEPTION;
                description = raised.exception().getClass().getName();
            } else if (reason instanceof Stop.FailedTest test) {
                notices.printed(Escapes.line("test: " + test.name()));
            } else if (reason instanceof Stop.Message message) {
                notices.printed(Escapes.text(message.text()));
            }
        }
        notices.stopped(
                idOf(stop.thread()),
                cause,
                description,
                hit.stream().map(Requests.Wish::id).toList());
    }

    /** Returns the thread that has the given id, whether or not it is stopped. */
    Thread thread(int id) {
        return parts.threads().find(String.valueOf(Handles.number(id)));
    }

    int idOf(Thread thread) {
        return handles.of(parts.threads().number(thread));
    }

    /**
     * Sets the cause to report for a thread's next stop.
     *
     * @param thread null to report a pause for whichever thread stops first
     */
    void expect(@Nullable Thread thread, Notices.Cause cause) {
        if (thread == null) {
            wantsAnyPause = true;
        } else {
            expected.put(thread, cause);
        }
    }

    List<StoppedThread> all() {
        return all;
    }

    /** Returns the stopped thread that has the given id, or null if that thread is running. */
    @Nullable
    StoppedThread find(int id) {
        return all.stream()
                .filter(it -> idOf(it.stop.thread()) == id)
                .findFirst()
                .orElse(null);
    }

    StoppedThread require(int id) {
        StoppedThread thread = find(id);
        if (thread == null) {
            throw new Refusal("thread " + id + " is not stopped; pause it first");
        }
        return thread;
    }

    /**
     * Runs work on a stopped thread as {@link #run} does, for input typed in the editor's debug console. If the input
     * stays blocked for long, the other stopped threads resume, since the input may be waiting for one of them.
     */
    <T> T runInput(@Nullable StoppedThread thread, int level, Work<T> work) {
        isRunningInput = true;
        try {
            return run(thread, level, work);
        } finally {
            isRunningInput = false;
        }
    }

    /**
     * Runs work on a stopped thread, with the stack frame at the given level (0 is the top) selected. If the thread is
     * null, the work runs on the calling thread with no frame, as at a prompt between stops.
     */
    <T> T run(@Nullable StoppedThread thread, int level, Work<T> work) {
        if (thread == null) {
            return cancellably(work);
        }
        return thread.call(() -> {
            CurrentStop current = parts.current();
            current.enter(thread.stop);
            try {
                current.lookAt(thread.past);
                current.select(level);
                thread.stop.reasons().stream()
                        .filter(Stop.Raised.class::isInstance)
                        .forEach(it -> parts.java().declareException(((Stop.Raised) it).exception()));
                return cancellably(work);
            } finally {
                settle(thread, current.past(), current.resumption());
                current.leave();
            }
        });
    }

    /** Resumes a thread. The editor is told first, so that this notice comes before that of the thread's next stop. */
    void release(StoppedThread thread) {
        if (all.remove(thread)) {
            handles.forget(thread);
            notices.continued(idOf(thread.stop.thread()));
            thread.resume = Resume.CONTINUE;
        }
    }

    /**
     * Resumes the thread, or shows another moment of its recorded past, if the work given to {@link #run} has asked for
     * that.
     */
    @SuppressWarnings("ReferenceEquality") // Each move creates a new Moment.
    private void settle(StoppedThread thread, @Nullable Moment past, @Nullable Resume resume) {
        if (resume != null && resume != Resume.SWITCH_THREAD) {
            all.remove(thread);
            handles.forget(thread);
            parts.out().forgetHangs();
            thread.resume = resume;
            if (isRunningInput) {
                notices.continued(idOf(thread.stop.thread()));
            }
        } else if (past != thread.past && isRunningInput) {
            lookAt(thread, past, Notices.Cause.STEP, List.of());
        }
    }

    /**
     * Shows a moment of the thread's recorded past, or the present if {@code past} is null. The thread stays paused,
     * but the editor is told of a new stop.
     *
     * @param hit the numbers of the breakpoints that led there
     */
    void lookAt(StoppedThread thread, @Nullable Moment past, Notices.Cause cause, List<Integer> hit) {
        thread.past = past;
        handles.forget(thread);
        notices.stopped(
                idOf(thread.stop.thread()),
                cause,
                past == null ? "Back in the present" : "In the past",
                breakpoints.wishes(hit).stream().map(Requests.Wish::id).toList());
    }

    private <T> T cancellably(Work<T> work) {
        parts.cancellation().begin();
        try {
            return work.run();
        } catch (Thrown thrown) {
            throw new Refusal(
                    parts.cancellation().isCancelled()
                            ? "cancelled"
                            : "exception: " + Exceptions.describe(thrown.exception()));
        } finally {
            parts.cancellation().end();
        }
    }
}
