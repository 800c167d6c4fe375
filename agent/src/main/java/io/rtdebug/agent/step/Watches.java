package io.rtdebug.agent.step;

import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.breakpoint.KindHandler;
import io.rtdebug.agent.event.Exit;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stop;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Manages watch expressions, which stop the program when their value changes. They are evaluated as each line starts.
 */
public final class Watches implements ProbeListener, KindHandler {

    private final SiteInterest interest;
    private final ProbeTable table;
    private final Breakpoints breakpoints;
    private final Stops stops;
    private final LazyConsole console;
    private final Output output;
    private final List<Watch> watches = new CopyOnWriteArrayList<>();

    /**
     * One watch expression, with the frame that it was set in.
     *
     * @param thread the thread of that frame if the expression uses local variables, and otherwise null
     * @param height the position of that frame, counted from the bottom of the stack
     */
    private record Watch(
            Breakpoint entry,
            Snippet code,
            Frame frame,
            @Nullable Thread thread,
            int height,
            AtomicReference<Seen> last) {}

    /**
     * The value of a watch expression at one time.
     *
     * @param snapshot the copy of the value that is compared to detect a change
     * @param fields the value described by its fields, which is shown if the old and the new {@code text} are the same
     */
    private record Seen(@Nullable Object snapshot, String text, String fields) {}

    private record Threw(Class<?> exception) {}

    public Watches(
            SiteInterest interest,
            ProbeTable table,
            Breakpoints breakpoints,
            Stops stops,
            LazyConsole console,
            Output output) {
        this.interest = interest;
        this.table = table;
        this.breakpoints = breakpoints;
        this.stops = stops;
        this.console = console;
        this.output = output;
    }

    @Override
    public Runnable add(Breakpoint entry, @Nullable Frame frame) {
        PausedThread paused = stops.ofCurrentThread();
        if (frame == null || paused == null) {
            throw new Refusal("a watch needs a frame; set it at a stop");
        }
        Snippet code = console.get().evaluator().compile(entry.spec.text(), Snippet.Form.EXPRESSION, frame);
        boolean local =
                frame.variables().stream().anyMatch(it -> code.parameters().contains(it.name()));
        Watch watch = new Watch(
                entry,
                code,
                frame,
                local ? paused.thread() : null,
                paused.stack().heightOf(frame),
                new AtomicReference<>());
        watch.last().set(see(valueOf(watch, frame)));
        Runnable unfollow = local ? interest.follow(table.sitesOf(frame)) : interest.followEverywhere(true);
        watches.add(watch);

        return () -> {
            watches.remove(watch);

            unfollow.run();
        };
    }

    @Override
    public boolean follows() {
        for (Watch watch : watches) {
            if (watch.thread() == Thread.currentThread()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void onHit(Hit hit) {
        if (!hit.site().entersLine()) {
            return;
        }
        for (Watch watch : watches) {
            if (watch.entry().isActive(stops) && (watch.thread() == null || isInItsFrame(watch, hit))) {
                try {
                    stopIfChanged(watch, valueOf(watch, watch.thread() == null ? watch.frame() : hit.frame()), hit);
                } catch (Refusal | ConcurrentModificationException notNow) {
                    // Skip the comparison at this line: a variable is out of scope or unavailable, or another thread is
                    // changing the value.
                }
            }
        }
    }

    private static boolean isInItsFrame(Watch watch, Hit hit) {
        return watch.thread() == Thread.currentThread()
                && hit.site().isIn(watch.frame())
                && hit.height() == watch.height();
    }

    private void stopIfChanged(Watch watch, @Nullable Object value, Hit hit) {
        Seen old = Objects.requireNonNull(watch.last().get());
        if (!Objects.equals(ValueSnapshot.of(value), old.snapshot())) {
            Seen now = see(value);
            Function<Seen, String> text = now.text().equals(old.text()) ? Seen::fields : Seen::text;
            if (watch.last().compareAndSet(old, now) && watch.entry().countHit()) {
                hit.stopBecause(new Stop.Message("watch " + watch.entry().number + ": "
                        + watch.entry().spec.text() + " changed\nold ==> " + text.apply(old) + "\nnew ==> "
                        + text.apply(now)
                        + (text.apply(old).equals(text.apply(now))
                                ? "\n  (the change is in a part that is not shown)"
                                : "")));
            }
        }
    }

    // The snapshot is taken last, because describing the value may call a toString that fills in a cache field.
    private Seen see(@Nullable Object value) {
        if (value instanceof Threw threw) {
            String text = "<throws " + threw.exception().getName() + ">";
            return new Seen(ValueSnapshot.of(value), text, text);
        }
        String text = console.get().describe(value);
        String fields = console.get().describeFields(value);
        return new Seen(ValueSnapshot.of(value), text, fields);
    }

    @Override
    public void onExit(Exit exit) {
        for (Watch watch : watches) {
            if (isInItsFrame(watch, exit.hit())) {
                breakpoints.delete(watch.entry().number);
                output.tell("watch " + watch.entry().number + " is deleted, as the frame of its variables has ended");
            }
        }
    }

    private static @Nullable Object valueOf(Watch watch, Frame frame) {
        try {
            return watch.code().run(frame);
        } catch (Thrown thrown) {
            return new Threw(thrown.exception().getClass());
        }
    }
}
