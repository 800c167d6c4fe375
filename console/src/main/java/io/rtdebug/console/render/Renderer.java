package io.rtdebug.console.render;

import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.past.PastValues;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns values into text as the paused thread sees them, whatever their {@code toString} does and however large or
 * cyclic they are. A thread that hangs in the program's code cannot be recovered, so a value is first shown on a
 * disposable {@link TrialThread}. The paused thread does only the work that no other thread can do.
 */
public final class Renderer {
    /**
     * The suffix for a value that is shown in its current state although the user is looking at a past moment of the
     * recorded execution.
     */
    public static final String NOW = " (now)";

    private static final int MOST_HANGS = 3;

    private final Debuggee debuggee;
    private final BooleanSupplier isCancelled;
    private final Function<Object, @Nullable String> printers;
    private final Set<Class<?>> hanging = ConcurrentHashMap.newKeySet();

    /**
     * Creates a renderer.
     *
     * @param printers returns custom text for a value, or null to leave the value to this renderer
     */
    public Renderer(Debuggee debuggee, BooleanSupplier isCancelled, Function<Object, @Nullable String> printers) {
        this.isCancelled = isCancelled;
        this.debuggee = debuggee;
        this.printers = printers;
    }

    /**
     * A value's text, with control characters escaped.
     *
     * @param cuts a hint for each kind of thing that was left out, which tells the user how to see it
     */
    public record Shown(String text, Set<String> cuts) {}

    /**
     * Returns a value as one line of text, using the value's own {@code toString} if it has one.
     *
     * @param past the recorded moment at which to show the value; null for the present
     */
    public Shown line(@Nullable Object value, Limits limits, @Nullable Past past) {
        return render(value, limits, past, ValueWalker.Mode.TEXT, ValueNode::oneLine);
    }

    /** Like {@link #line}, without running any of the program's code. */
    public Shown inertLine(@Nullable Object value, Limits limits, @Nullable Past past) {
        return render(value, limits, past, ValueWalker.Mode.INERT, ValueNode::oneLine);
    }

    /** Returns whether a value can be shown without running anything that could block. */
    public static boolean isPlain(@Nullable Object value) {
        return ValueWalker.isPlain(value);
    }

    /**
     * Returns up to {@code count} elements of a collection or map, from index {@code start}, or null if they cannot be
     * read.
     */
    public PastValues.@Nullable Page page(Object container, int start, int count) {
        return LazyValues.wrapsUnloaded(container)
                ? null
                : attempt(container, calls -> calls.iterate(container, () -> slice(container, start, count)))
                        .value();
    }

    private static PastValues.Page slice(Object container, int start, int count) {
        Collection<?> all = container instanceof Map<?, ?> map ? map.entrySet() : (Collection<?>) container;
        Iterator<?> next =
                all instanceof List<?> list ? list.listIterator(Math.min(start, list.size())) : all.iterator();
        List<@Nullable Object> elements = new ArrayList<>();
        for (long at = all instanceof List ? start : 0;
                count > 0 && at < (long) start + count && next.hasNext();
                at++) {
            Object element = next.next();
            if (at >= start) {
                // Copy each entry, because some maps reuse one entry object for the whole iteration.
                elements.add(
                        container instanceof Map && element instanceof Map.Entry<?, ?> entry
                                ? new AbstractMap.SimpleImmutableEntry<>(entry)
                                : element);
            }
        }
        return new PastValues.Page(all.size(), elements);
    }

    /**
     * Returns a value as text, field by field, on as many lines as it takes to keep within the width. With width 0,
     * each field or element gets a line of its own.
     */
    public Shown dump(@Nullable Object value, Limits limits, int width, @Nullable Past past) {
        return render(value, limits, past, ValueWalker.Mode.FIELDS, node -> node.indented(width));
    }

    /** Forgets which classes' code has hung. A lock that made a {@code toString} hang may be free at the next stop. */
    public void forgetHangs() {
        hanging.clear();
    }

    private Shown render(
            @Nullable Object value,
            Limits limits,
            @Nullable Past past,
            ValueWalker.Mode mode,
            Function<ValueNode, String> layout) {
        return attempt(value, calls -> {
            ValueWalker walker =
                    new ValueWalker(limits, mode, calls, mode == ValueWalker.Mode.INERT ? any -> null : printers, past);
            return new Shown(layout.apply(walker.walk(value)), walker.cuts);
        });
    }

    private <T> T attempt(@Nullable Object value, Function<ProgramCalls, T> work) {
        Map<Object, String> texts = Collections.synchronizedMap(new IdentityHashMap<>());
        if (ValueWalker.isPlain(value) || isInitialisingAClass()) {
            return onThisThread(work, texts);
        }
        ThreadTies ties = new ThreadTies(debuggee.heldMonitors());
        for (int attempt = 0; attempt < MOST_HANGS; attempt++) {
            ProgramCalls calls = new ProgramCalls(hanging::contains, ties, texts);
            TrialThread<T> trial = new TrialThread<>(debuggee, ties, () -> work.apply(calls));
            TrialThread.Ending ending = trial.await(calls, isCancelled);
            if (ending != TrialThread.Ending.HUNG) {
                return ending == TrialThread.Ending.DONE && !calls.isIncomplete()
                        ? trial.value()
                        : onThisThread(work, texts);
            }
            Optional.ofNullable(calls.current()).ifPresent(subject -> hanging.add(subject.getClass()));
            trial.dismiss();
        }
        return work.apply(new ProgramCalls(type -> true, null, texts));
    }

    /**
     * Runs the work on the paused thread. This method puts the program's interrupt flag back for the work, so that a
     * {@code toString} sees the flag. It also remembers whether the flag was set, so that the interrupt is not lost if
     * the {@code toString} clears the flag.
     */
    private <T> T onThisThread(Function<ProgramCalls, T> work, Map<Object, String> texts) {
        Interrupts.hold();
        boolean wasInterrupted = Interrupts.isHeld();
        Interrupts.restore();
        try {
            return work.apply(new ProgramCalls(hanging::contains, null, texts));
        } finally {
            Interrupts.setHeld(Thread.interrupted() || wasInterrupted);
        }
    }

    // While this thread is initialising a class, no helper thread can be used: a helper that used the class would
    // block, with no sign of what it was waiting for.
    private static boolean isInitialisingAClass() {
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(it -> it.getMethodName().equals("<clinit>")));
    }
}
