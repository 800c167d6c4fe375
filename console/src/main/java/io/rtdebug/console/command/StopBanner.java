package io.rtdebug.console.command;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Stop;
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
        try {
            stop.reasons().forEach(this::show);
            context.view.showFrame();
        } catch (Refusal refusal) {
            context.out.error(refusal.getMessage());
        }
    }

    private void show(Stop.Reason reason) {
        if (reason instanceof Stop.Value value) {
            context.out.value(value.label(), value.value());
        } else {
            context.out.line(((Stop.Message) reason).text());
        }
    }
}
