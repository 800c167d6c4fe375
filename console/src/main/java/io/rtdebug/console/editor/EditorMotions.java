package io.rtdebug.console.editor;

import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.render.FrameLines;
import io.rtdebug.console.render.Listing;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Carries out an editor's requests to continue, step, restart a frame or pause. */
final class EditorMotions {
    private final EditorParts parts;
    private final Handles handles;
    private final EditorStops stops;
    private final Notices notices;

    EditorMotions(EditorParts parts, Handles handles, EditorStops stops, Notices notices) {
        this.parts = parts;
        this.handles = handles;
        this.stops = stops;
        this.notices = notices;
    }

    void move(int thread, Requests.Motion motion) {
        if (motion == Requests.Motion.CONTINUE && stops.find(thread) == null) {
            // The thread may already have been resumed together with another thread. That is no error, so only check
            // that the thread exists.
            parts.threads().requireNumbered(Handles.number(thread));
            return;
        }
        StoppedThread stopped = stops.require(thread);
        Stepping kind = motion == Requests.Motion.INTO
                ? Stepping.INTO
                : motion == Requests.Motion.OUT ? Stepping.OUT : Stepping.OVER;
        boolean backwards = motion == Requests.Motion.BACK || motion == Requests.Motion.REVERSE;
        boolean isStep = motion != Requests.Motion.CONTINUE && motion != Requests.Motion.REVERSE;
        stops.run(stopped, 0, () -> {
            if (backwards || stopped.past != null) {
                Moment.Move move = isStep
                        ? parts.past().step(kind, backwards)
                        : parts.past().toBreakpoint(backwards, "");
                Optional.ofNullable(move.remark()).ifPresent(notices::printed);
                Moment.Cause hit = move.cause();
                stops.lookAt(
                        stopped,
                        parts.current().past(),
                        hit != null
                                ? causeOf(hit.spec())
                                : isStep || move.remark() != null ? Notices.Cause.STEP : Notices.Cause.BREAKPOINT,
                        hit == null ? List.of() : List.of(hit.number()));
            } else if (isStep) {
                parts.flow().step(kind);
                stops.expect(stopped.stop.thread(), Notices.Cause.STEP);
            } else {
                parts.flow().resume();
            }
            return true;
        });
    }

    private static Notices.Cause causeOf(BreakpointSpec spec) {
        if (spec.kind() == BreakpointSpec.Kind.CATCH) {
            return Notices.Cause.EXCEPTION;
        }
        return spec.location() instanceof Location.Field
                ? Notices.Cause.FIELD
                : spec.location() instanceof Location.MethodEntry ? Notices.Cause.METHOD : Notices.Cause.BREAKPOINT;
    }

    boolean resumeOthers(int thread) {
        StoppedThread own = stops.find(thread);
        if (handles.of(Handles.number(thread)) == thread) {
            parts.threads().requireNumbered(Handles.number(thread));
        }
        List<StoppedThread> others = stops.all().stream()
                .filter(it -> it != own && it.past == null && (own == null || own.past == null))
                .toList();
        boolean areAll = stops.all().stream().allMatch(it -> it.past == null);
        others.forEach(stops::release);
        return areAll;
    }

    void restart(@Nullable StoppedThread thread, int level) {
        stops.run(thread, level, () -> {
            parts.mend().retryAndStop();
            stops.expect(Thread.currentThread(), Notices.Cause.RESTART);
            return true;
        });
    }

    void pause(int id) {
        if (stops.find(id) != null) {
            return;
        }
        Thread thread = Handles.number(id) == 0 ? null : stops.thread(id);
        // If the user has chosen no thread, an editor names an arbitrary one. That may be one of the JVM's own threads,
        // which never reach the user's code, so pause whichever thread gets there first instead.
        if (thread != null && parts.threads().stackOf(thread).stream().allMatch(FrameLines::isJdk)) {
            thread = null;
        }
        stops.expect(thread, Notices.Cause.PAUSE);
        if (parts.debuggee().threads().pause(thread) == null) {
            notices.printed(
                    (thread == null ? "No thread has" : "Thread " + Listing.thread(thread) + " has not")
                            + " come to a line of your code, and stops when it does. /threads shows what each waits for, and /pause off takes this back.");
        }
    }
}
