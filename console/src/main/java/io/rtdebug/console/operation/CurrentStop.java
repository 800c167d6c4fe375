package io.rtdebug.console.operation;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The stop that the user is at, which of its frames is selected, and whether they have asked to leave it. */
public final class CurrentStop {
    private volatile @Nullable Stop stop;
    private int level;
    /** Null at the real stop. */
    private @Nullable Moment past;

    private @Nullable Resume resume;
    private boolean mayNest = true;

    /** The stops that wait for a {@code step EXPR} to end, with their selected levels. */
    private final Deque<Map.Entry<Stop, Integer>> outer = new ArrayDeque<>();

    public void enter(Stop now) {
        if (stop != null) {
            outer.push(Map.entry(stop, level));
        }
        stop = now;
        level = 0;
        resume = null;
    }

    /** Keeps nothing of the stop. If it was inside another, that is current again, and ends too if there are to be no more. */
    public void leave() {
        Map.Entry<Stop, Integer> next = outer.poll();
        stop = next == null ? null : next.getKey();
        past = null;
        level = next == null ? 0 : next.getValue();
        resume = next != null && (resume == Resume.QUIT || resume == Resume.END_OF_INPUT) ? resume : null;
    }

    /** For a front end that cannot report a stop while its input is running. */
    public void forbidNesting() {
        mayNest = false;
    }

    void requireNesting() {
        if (!mayNest) {
            throw new Refusal("an editor cannot stop inside an expression; 'trace EXPR' shows the lines that it runs");
        }
    }

    /** @throws Refusal inside a {@code step EXPR}, whose thread must keep the console */
    void requireOutermost() {
        if (!outer.isEmpty()) {
            throw new Refusal(
                    "this stop is inside 'step EXPR', so the console cannot go to another thread; 'continue' ends the expression");
        }
    }

    public @Nullable Stop stop() {
        return stop;
    }

    /** The moment of the record that is being looked at; null at the real stop. */
    public @Nullable Moment past() {
        return past;
    }

    /** Selects its innermost frame. Null is the real stop, as is a moment that says so. */
    public void lookAt(@Nullable Moment moment) {
        past = moment == null || moment.isPresent() ? null : moment;
        level = 0;
    }

    /** @throws Refusal in the past, for what acts on the program */
    void requirePresent() {
        if (past != null) {
            throw new Refusal(
                    "this acts on the program, and you are looking at its past; 'present' returns to the real stop");
        }
    }

    Stop requireStop() {
        requirePresent();
        requireFrame();
        return Objects.requireNonNull(stop);
    }

    /** Innermost first. */
    public List<Frame> frames() {
        Stop now = stop;
        return past != null ? past.frames() : now == null ? List.of() : now.frames();
    }

    /** The selected frame; null at a prompt that is in no code. */
    public @Nullable Frame frame() {
        return frames().isEmpty() ? null : frames().get(level);
    }

    public Frame requireFrame() {
        return frameAt(level);
    }

    public Frame frameAt(int wanted) {
        if (frames().isEmpty()) {
            throw new Refusal("no thread is stopped, so there is no frame; set a breakpoint first");
        }
        if (wanted < 0 || wanted >= frames().size()) {
            throw new Refusal("there is no frame " + wanted + "; the frames are 0 to " + (frames().size() - 1)
                    + ", as 'where' shows");
        }
        return frames().get(wanted);
    }

    /** Of the selected frame; 0 is the innermost. */
    public int level() {
        return level;
    }

    public void select(int wanted) {
        frameAt(wanted);
        level = wanted;
    }

    /** Selects a frame so many levels further out, or for a negative number further in, as far as there are any. */
    public void move(int levels) {
        requireFrame();
        int reached = (int) Math.max(0, Math.min(frames().size() - 1, (long) level + levels));
        if (levels != 0 && reached == level) {
            throw new Refusal(
                    "this is the " + (levels > 0 ? "outermost" : "innermost") + " frame; 'where' shows them all");
        }
        level = reached;
    }

    /** Asks for the stop to end. The front end sees to that once the current request is done. */
    public void resume(Resume how) {
        resume = how;
    }

    /** Null until {@link #resume} has been called. */
    public @Nullable Resume resumption() {
        return resume;
    }
}
