package io.rtdebug.agent.control;

import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.eval.Thrown;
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
final class Watches {
    /** Enough for a grid, or a map of lists, and an end to a container that holds itself. */
    private static final int LEVELS_COMPARED = 3;

    private final Control control;
    private final List<Watch> watches = new CopyOnWriteArrayList<>();

    /**
     * @param thread null unless it names locals, and so belongs to one frame
     * @param height of that frame
     */
    private record Watch(
            Breakpoint entry,
            Snippet code,
            Frame frame,
            @Nullable ThreadState thread,
            int height,
            AtomicReference<Seen> last) {}

    /** @param contents what is compared, which for a container is a copy of what it holds */
    private record Seen(@Nullable Object contents, String text) {}

    private record Threw(Class<?> exception) {}

    Watches(Control control) {
        this.control = control;
    }

    /** Returns the action that removes it. */
    Runnable add(Breakpoint entry, @Nullable Frame frame) {
        ThreadState state = ThreadState.current();
        if (frame == null || state.stack == null) {
            throw new Refusal("a watch needs a frame; set it at a stop");
        }
        Snippet code = control.output.console().evaluator().compile(entry.spec.text(), Snippet.Form.EXPRESSION, frame);
        boolean local =
                frame.variables().stream().anyMatch(it -> code.parameters().contains(it.name()));
        Watch watch = new Watch(
                entry, code, frame, local ? state : null, state.stack.heightOf(frame), new AtomicReference<>());
        Object value = valueOf(watch, frame);
        watch.last().set(new Seen(contents(value), describe(value)));
        Runnable unfollow =
                local ? control.attention.follow(control.sitesOf(frame)) : control.attention.followEverywhere(true);
        watches.add(watch);
        state.watches.incrementAndGet();
        return () -> {
            watches.remove(watch);
            state.watches.decrementAndGet();
            unfollow.run();
        };
    }

    void at(Hit hit) {
        for (Watch watch : watches) {
            if (watch.entry().isActive(control.stops) && (watch.thread() == null || isInItsFrame(watch, hit))) {
                try {
                    compare(watch, valueOf(watch, watch.thread() == null ? watch.frame() : hit.frame()), hit);
                } catch (Refusal | ConcurrentModificationException notNow) {
                    // A variable is out of scope or unavailable at this line, or another thread is changing the value.
                }
            }
        }
    }

    private static boolean isInItsFrame(Watch watch, Hit hit) {
        return watch.thread() == hit.thread && hit.site.isIn(watch.frame()) && hit.height() == watch.height();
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

    void onExit(Exit exit) {
        for (Watch watch : watches) {
            if (isInItsFrame(watch, exit.hit())) {
                control.breakpoints.delete(watch.entry().number);
                control.output.tell(
                        "watch " + watch.entry().number + " is deleted, as the frame of its variables has ended");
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
                : control.output.console().describe(value);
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
