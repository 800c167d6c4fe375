package io.rtdebug.console.render;

import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Refusal;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Shows values, whatever their {@code toString} does and however large or tangled they are. */
public final class Renderer {
    private static final int ATTEMPTS = 3;

    private final Debuggee debuggee;
    private final Function<Object, @Nullable String> printers;
    private final Set<Class<?>> hanging = ConcurrentHashMap.newKeySet();

    /** @param printers gives a value's text, or null to leave it to the renderer */
    public Renderer(Debuggee debuggee, Function<Object, @Nullable String> printers) {
        this.debuggee = debuggee;
        this.printers = printers;
    }

    /**
     * A value's text, escaped.
     *
     * @param cuts for each kind of thing that was left out, the way to see it
     */
    public record Shown(String text, Set<String> cuts) {}

    /** On one line, by the value's own {@code toString} where it has one. */
    public Shown line(@Nullable Object value, Limits limits) {
        return show(value, limits, false, ValueNode::oneLine);
    }

    /** By fields, over as many lines as it takes to keep within the width; for width 0, one for each part. */
    public Shown dump(@Nullable Object value, Limits limits, int width) {
        return show(value, limits, true, node -> node.indented(width));
    }

    /** A lock that made a {@code toString} hang may be free at the next stop. */
    public void forgetHangs() {
        hanging.clear();
    }

    private Shown show(@Nullable Object value, Limits limits, boolean dumps, Function<ValueNode, String> layout) {
        Function<ProgramCalls, Shown> work = calls -> {
            ValueWalker walker = new ValueWalker(limits, dumps, calls, printers);
            return new Shown(layout.apply(walker.walk(value)), walker.cuts);
        };
        try {
            for (int attempt = 0;
                    attempt < ATTEMPTS && !ValueWalker.isPlain(value) && !isInitialisingAClass();
                    attempt++) {
                ProgramCalls calls = new ProgramCalls(hanging, true);
                PrintingThread<Shown> standIn = new PrintingThread<>(debuggee, () -> work.apply(calls));
                PrintingThread.Ending ending = standIn.await(calls);
                if (ending != PrintingThread.Ending.HUNG) {
                    return ending == PrintingThread.Ending.DONE
                            ? standIn.value()
                            : work.apply(new ProgramCalls(hanging, true));
                }
                Optional.ofNullable(calls.current()).ifPresent(subject -> hanging.add(subject.getClass()));
                standIn.dismiss();
            }
        } catch (InterruptedException e) {
            throw new Refusal("interrupted while showing the value");
        }
        return work.apply(new ProgramCalls(hanging, ValueWalker.isPlain(value) || isInitialisingAClass()));
    }

    // Any other thread would wait for the class, with no sign of what it waits for.
    private static boolean isInitialisingAClass() {
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(it -> it.getMethodName().equals("<clinit>")));
    }
}
