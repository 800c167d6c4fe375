package io.rtdebug.agent.control;

import io.rtdebug.agent.frame.CallerWrites;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Variable;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One thread's assignments to the locals of callers. Each is made by the first probe that its frame reaches. */
final class PendingWrites implements CallerWrites {
    private final Control control;
    private final NavigableMap<Integer, Writes> byHeight = new TreeMap<>();

    private record Writes(Map<String, @Nullable Object> values, Frame frame, Runnable unfollow) {}

    PendingWrites(Control control) {
        this.control = control;
    }

    boolean isEmpty() {
        return byHeight.isEmpty();
    }

    @Override
    public Map<String, @Nullable Object> pending(int height) {
        Writes writes = byHeight.get(height);
        return writes == null ? Map.of() : writes.values();
    }

    @Override
    public void add(int height, Frame frame, String name, @Nullable Object value) {
        byHeight.computeIfAbsent(
                        height,
                        key -> new Writes(new HashMap<>(), frame, control.attention.follow(control.sitesOf(frame))))
                .values()
                .put(name, value);
    }

    void apply(Hit hit) {
        Writes writes = hit.spilled == null ? null : byHeight.get(hit.height());
        if (writes != null && hit.site.isIn(writes.frame())) {
            // A variable that has gone out of scope will never be read.
            hit.frame().variables().stream()
                    .filter(it -> writes.values().containsKey(it.name()))
                    .forEach(it -> assign(it, writes.values().get(it.name())));
            drop(hit.height());
        } else {
            drop(hit.height() + 1);
        }
    }

    private void assign(Variable variable, @Nullable Object value) {
        try {
            variable.assign(value);
        } catch (Refusal refusal) {
            control.output.error(
                    "the assignment to " + variable.name() + " did not reach the program: " + refusal.getMessage());
        }
    }

    /** Forgets the frames from a height up, which have ended. */
    void drop(int height) {
        Map<Integer, Writes> ended = byHeight.tailMap(height, true);
        ended.values().forEach(it -> it.unfollow().run());
        ended.clear();
    }
}
