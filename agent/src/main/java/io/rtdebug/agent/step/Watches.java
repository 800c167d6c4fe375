package io.rtdebug.agent.step;

import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.breakpoint.KindHandler;
import io.rtdebug.agent.event.Exit;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.instrument.ProbeTable;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Stop;
import java.util.Arrays;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The expressions that stop the program when their value changes. They are looked at as each line starts. */
public final class Watches implements ProbeListener, KindHandler {
    /** Enough for a grid, or a map of lists, and an end to a container that holds itself. */
    private static final int LEVELS_COMPARED = 3;

    private final SiteInterest interest;
    private final ProbeTable table;
    private final Breakpoints breakpoints;
    private final Stops stops;
    private final LazyConsole console;
    private final Output output;
    private final List<Watch> watches = new CopyOnWriteArrayList<>();

    /**
     * @param thread null unless it names locals, and so belongs to one frame
     * @param height of that frame
     */
    private record Watch(
            Breakpoint entry,
            Snippet code,
            Frame frame,
            @Nullable Thread thread,
            int height,
            AtomicReference<Seen> last) {}

    /** @param contents what is compared, which for a container is a copy of what it holds */
    private record Seen(@Nullable Object contents, String text) {}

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
        Object value = valueOf(watch, frame);
        watch.last().set(new Seen(contents(value), describe(value)));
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
                    compare(watch, valueOf(watch, watch.thread() == null ? watch.frame() : hit.frame()), hit);
                } catch (Refusal | ConcurrentModificationException notNow) {
                    // A variable is out of scope or unavailable at this line, or another thread is changing the value.
                }
            }
        }
    }

    private static boolean isInItsFrame(Watch watch, Hit hit) {
        return watch.thread() == Thread.currentThread()
                && hit.site().isIn(watch.frame())
                && hit.height() == watch.height();
    }

    private void compare(Watch watch, @Nullable Object value, Hit hit) {
        Seen old = Objects.requireNonNull(watch.last().get());
        Object contents = contents(value);
        if (!Objects.equals(contents, old.contents())) {
            Seen now = new Seen(contents, describe(value));
            if (watch.last().compareAndSet(old, now) && watch.entry().countHit()) {
                hit.stopBecause(new Stop.Message("watch " + watch.entry().number + ": "
                        + watch.entry().spec.text() + " changed\nold ==> " + old.text() + "\nnew ==> " + now.text()));
            }
        }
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

    private static boolean isContainer(@Nullable Object value) {
        return value instanceof Collection || value instanceof Map;
    }

    private String describe(@Nullable Object value) {
        return value instanceof Threw threw
                ? "<throws " + threw.exception().getName() + ">"
                : console.get().describe(value);
    }

    private static @Nullable Object contents(@Nullable Object value) {
        return contents(value, LEVELS_COMPARED);
    }

    private static @Nullable Object contents(@Nullable Object value, int levels) {
        if (levels == 0) {
            return isContainer(value) ? System.identityHashCode(value) : value;
        }
        if (value instanceof Collection<?> elements) {
            return Arrays.stream(elements.toArray())
                    .map(it -> contents(it, levels - 1))
                    .toList();
        }
        if (value instanceof Map<?, ?> map) {
            Map<@Nullable Object, @Nullable Object> copy = new LinkedHashMap<>();
            map.forEach((key, it) -> copy.put(key, contents(it, levels - 1)));
            return copy;
        }
        if (value != null && value.getClass().isArray()) {
            return IntStream.range(0, java.lang.reflect.Array.getLength(value))
                    .mapToObj(i -> contents(java.lang.reflect.Array.get(value, i), levels - 1))
                    .toList();
        }
        boolean changesInPlace = value instanceof CharSequence
                || (value != null && value.getClass().getPackageName().equals("java.util.concurrent.atomic"));
        return changesInPlace ? String.valueOf(value) : value;
    }
}
