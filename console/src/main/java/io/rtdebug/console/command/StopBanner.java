package io.rtdebug.console.command;

import io.rtdebug.console.eval.Cancellation;
import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.eval.compile.LiveTypes;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;

/** What is printed when a thread gets the console. */
final class StopBanner {
    private final Context context;

    StopBanner(Context context) {
        this.context = context;
    }

    void show(Stop stop) {
        Frame frame = context.frame();
        if (frame != null) {
            context.out.line(
                    Style.BOLD,
                    "Stopped at " + Listing.position(frame) + " in " + Listing.method(frame) + " [thread "
                            + Listing.thread(stop.thread()) + "]");
        }
        ClassSpace space = frame == null
                ? null
                : context.evaluator.space(frame.declaringClass().getClassLoader());
        for (Stop.Reason reason : stop.reasons()) {
            if (reason instanceof Stop.Raised raised) {
                JavaType type = space == null
                        ? JavaType.named("java/lang/Throwable")
                        : new LiveTypes(space).of(raised.exception().getClass());
                context.evaluator.declared().declare("$ex", type, raised.exception());
            }
        }
        try {
            stop.reasons().forEach(context.out::reason);
            context.view.showFrame();
            showDisplays();
        } catch (Refusal refusal) {
            context.out.error(refusal.getMessage());
        }
    }

    void showDisplays() {
        for (Breakpoints.Entry entry : context.debuggee.breakpoints().list()) {
            if (entry.spec().kind() == BreakpointSpec.Kind.DISPLAY && entry.enabled()) {
                showDisplay(entry.spec().text());
            }
        }
    }

    private void showDisplay(String expression) {
        Cancellation cancellation = context.evaluator.cancellation();
        boolean outermost = cancellation.begin();
        try {
            context.out.value(expression, context.evaluator.value(expression, context.frame()));
        } catch (InputError notInScope) {
            // It is shown again where it means something.
        } catch (Refusal unavailable) {
            context.out.line(expression + " ==> <unavailable>");
        } catch (Thrown thrown) {
            context.out.line(expression + " ==> <threw " + Exceptions.describe(thrown.exception()) + ">");
        } finally {
            if (outermost) {
                cancellation.end();
            }
        }
    }
}
