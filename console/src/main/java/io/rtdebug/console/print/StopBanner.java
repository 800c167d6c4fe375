package io.rtdebug.console.print;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Cancellation;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.operation.BreakpointOperations;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Prints the banner that a thread shows when it stops and gets the console: the "Stopped at" heading, the reasons for
 * the stop, the source lines, and the values of {@code display} expressions.
 */
public final class StopBanner {
    private final BreakpointOperations breakpoints;
    private final JavaOperations java;
    private final Cancellation cancellation;
    private final SourceView view;
    private final Printer out;

    public StopBanner(
            BreakpointOperations breakpoints,
            JavaOperations java,
            Cancellation cancellation,
            SourceView view,
            Printer out) {
        this.breakpoints = breakpoints;
        this.java = java;
        this.cancellation = cancellation;
        this.view = view;
        this.out = out;
    }

    /**
     * Prints the whole banner.
     *
     * @param stop must be the current stop
     */
    public void show(Stop stop) {
        show(stop, stop.reasons());
    }

    /** Prints the banner without the reasons for the stop, which the user has already seen. */
    void showAgain(Stop stop) {
        show(stop, List.of());
    }

    private void show(Stop stop, List<Stop.Reason> reasons) {
        Frame frame = stop.frames().isEmpty() ? null : stop.frames().get(0);
        follow(frame);
        if (frame != null) {
            out.line(
                    Style.BOLD,
                    "Stopped at " + Listing.position(frame) + " in " + Listing.method(frame) + " [thread "
                            + Listing.thread(stop.thread()) + "]");
        }

        for (Stop.Reason reason : reasons) {
            if (reason instanceof Stop.Raised raised) {
                java.declareException(raised.exception());
            }
        }
        try {
            reasons.forEach(out::reason);
            view.showFrame();
            showDisplays();
        } catch (Refusal refusal) {
            out.error(refusal.getMessage());
        }
        if (reasons.stream().anyMatch(Stop.FailedTest.class::isInstance)) {
            out.line(
                    Style.FAINT,
                    "  ('continue' goes on to the next failure, and 'quit' lets the rest run without stops)");
        }
    }

    /**
     * Makes source listings start from the given frame, and drops the reference to the previous frame. It also clears
     * the list of classes whose code, such as {@code toString}, hung while a value was being shown, so that their code
     * is tried again.
     */
    public void follow(@Nullable Frame frame) {
        view.follow(frame);
        out.forgetHangs();
    }

    public void showDisplays() {
        for (Breakpoints.Entry entry : breakpoints.list(BreakpointSpec.Kind.DISPLAY)) {
            if (entry.enabled()) {
                showDisplay(entry.spec().text());
            }
        }
    }

    private void showDisplay(String expression) {

        boolean outermost = cancellation.begin();
        try {
            out.result(java.named(expression));
        } catch (InputError notInScope) {
            // The expression is skipped here, and shown again at a stop where its names are in scope.
        } catch (Refusal unavailable) {
            out.line(expression + " ==> <unavailable>");
        } catch (Thrown thrown) {
            out.line(expression + " ==> <threw " + Exceptions.describe(thrown.exception()) + ">");
        } finally {
            if (outermost) {
                cancellation.end();
            }
        }
    }
}
