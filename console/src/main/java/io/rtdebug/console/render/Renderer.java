package io.rtdebug.console.render;

import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Interrupts;
import io.rtdebug.console.model.Past;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Shows values as the paused thread sees them, whatever their {@code toString} does and however large or tangled they
 * are. A thread that hangs cannot be got back, so a {@link TrialThread} goes first, and the paused thread does only what
 * no other can.
 */
public final class Renderer {
    /** In the past, this follows a value that is shown as it is now. */
    public static final String NOW = " (now)";

    private static final int MOST_HANGS = 3;

    private final Debuggee debuggee;
    private final BooleanSupplier isCancelled;
    private final Function<Object, @Nullable String> printers;
    private final Set<Class<?>> hanging = ConcurrentHashMap.newKeySet();

    /** @param printers gives a value's text, or null to leave it to the renderer */
    public Renderer(Debuggee debuggee, BooleanSupplier isCancelled, Function<Object, @Nullable String> printers) {
        this.isCancelled = isCancelled;
        this.debuggee = debuggee;
        this.printers = printers;
    }

    /**
     * A value's text, escaped.
     *
     * @param cuts for each kind of thing that was left out, the way to see it
     */
    public record Shown(String text, Set<String> cuts) {}

    /**
     * On one line, by the value's own {@code toString} where it has one.
     *
     * @param past the moment at which to show it; null for the present
     */
    public Shown line(@Nullable Object value, Limits limits, @Nullable Past past) {
        return show(value, limits, past, false, ValueNode::oneLine);
    }

    /** By fields, over as many lines as it takes to keep within the width; for width 0, one for each part. */
    public Shown dump(@Nullable Object value, Limits limits, int width, @Nullable Past past) {
        return show(value, limits, past, true, node -> node.indented(width));
    }

    /** A lock that made a {@code toString} hang may be free at the next stop. */
    public void forgetHangs() {
        hanging.clear();
    }

    private Shown show(
            @Nullable Object value,
            Limits limits,
            @Nullable Past past,
            boolean dumps,
            Function<ValueNode, String> layout) {
        Function<ProgramCalls, Shown> work = calls -> {
            ValueWalker walker = new ValueWalker(limits, dumps, calls, printers, past);
            return new Shown(layout.apply(walker.walk(value)), walker.cuts);
        };
        Map<Object, String> texts = Collections.synchronizedMap(new IdentityHashMap<>());
        if (ValueWalker.isPlain(value) || isInitialisingAClass()) {
            return onThisThread(work, texts);
        }
        ThreadTies ties = new ThreadTies(debuggee.heldMonitors());
        for (int attempt = 0; attempt < MOST_HANGS; attempt++) {
            ProgramCalls calls = new ProgramCalls(hanging::contains, ties, texts);
            TrialThread<Shown> trial = new TrialThread<>(debuggee, ties, () -> work.apply(calls));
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

    /** A {@code toString} sees the interrupt flag, but showing a value must not clear it. */
    private Shown onThisThread(Function<ProgramCalls, Shown> work, Map<Object, String> texts) {
        Interrupts.hold();
        boolean wasInterrupted = Interrupts.isHeld();
        Interrupts.restore();
        try {
            return work.apply(new ProgramCalls(hanging::contains, null, texts));
        } finally {
            Interrupts.setHeld(Thread.interrupted() || wasInterrupted);
        }
    }

    // Any other thread would wait for the class, with no sign of what it waits for.
    private static boolean isInitialisingAClass() {
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(it -> it.getMethodName().equals("<clinit>")));
    }
}
