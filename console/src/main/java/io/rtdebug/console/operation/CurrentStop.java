package io.rtdebug.console.operation;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Holds the console's current state: the stop (paused thread) that the user is at, which of that thread's frames is
 * selected, and whether the user has asked to leave the stop. The user may also be looking at the <i>past</i>, an
 * earlier moment in the thread's recorded execution, instead of the real stop.
 */
public final class CurrentStop {
    private volatile @Nullable Stop stop;
    private int level;
    /** The recorded moment that the user is looking at; null at the real stop. */
    private @Nullable Moment past;

    private @Nullable Resume resume;
    private boolean mayNest = true;

    /**
     * The enclosing stops, each with the index of its selected frame. The command {@code step EXPR} makes a nested stop
     * inside the expression. The stop at which the command was typed is kept in this stack meanwhile.
     */
    private final Deque<Map.Entry<Stop, Integer>> outer = new ArrayDeque<>();

    public void enter(Stop now) {
        if (stop != null) {
            outer.push(Map.entry(stop, level));
        }
        stop = now;
        level = 0;
        resume = null;
    }

    /**
     * Forgets the current stop. If it was nested inside another stop, the outer stop becomes current again. The outer
     * stop is then told to end too if the user has quit or the input has ended.
     */
    public void leave() {
        Map.Entry<Stop, Integer> next = outer.poll();
        stop = next == null ? null : next.getKey();
        past = null;
        level = next == null ? 0 : next.getValue();
        resume = next != null && (resume == Resume.QUIT || resume == Resume.END_OF_INPUT) ? resume : null;
    }

    /** Forbids nested stops, for a front end that cannot report a stop while it is evaluating an input. */
    public void forbidNesting() {
        mayNest = false;
    }

    void requireNesting() {
        if (!mayNest) {
            throw new Refusal("an editor cannot stop inside an expression; 'trace EXPR' shows the lines that it runs");
        }
    }

    /**
     * Checks that the current stop is not nested inside another.
     *
     * @throws Refusal if the current stop is inside the expression of a {@code step EXPR} command, because the thread
     *     that evaluates the expression must keep the console
     */
    void requireOutermost() {
        if (!outer.isEmpty()) {
            throw new Refusal(
                    "this stop is inside 'step EXPR', so the console cannot go to another thread; 'continue' ends the expression");
        }
    }

    public @Nullable Stop stop() {
        return stop;
    }

    /** Returns the recorded moment that the user is looking at, or null at the real stop. */
    public @Nullable Moment past() {
        return past;
    }

    /**
     * Moves the view to a recorded moment, and selects its innermost frame. Passing null, or a moment that is the
     * present, returns to the real stop.
     */
    public void lookAt(@Nullable Moment moment) {
        past = moment == null || moment.isPresent() ? null : moment;
        level = 0;
    }

    /**
     * Checks that the user is at the real stop. Operations that act on the program call this first.
     *
     * @throws Refusal if the user is looking at the past
     */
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

    /** Returns the frames of the stop or the recorded moment being looked at, innermost first. */
    public List<Frame> frames() {
        Stop now = stop;
        return past != null ? past.frames() : now == null ? List.of() : now.frames();
    }

    /** Returns the selected frame, or null if the prompt is not at any place in the program's code. */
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

    /** Returns the index of the selected frame; 0 is the innermost. */
    public int level() {
        return level;
    }

    public void select(int wanted) {
        frameAt(wanted);
        level = wanted;
    }

    /**
     * Moves the selection {@code levels} frames towards the callers, or towards the innermost frame if the number is
     * negative. It goes no further than the end of the stack.
     */
    public void move(int levels) {
        requireFrame();
        int reached = (int) Math.max(0, Math.min(frames().size() - 1, (long) level + levels));
        if (levels != 0 && reached == level) {
            throw new Refusal(
                    "this is the " + (levels > 0 ? "outermost" : "innermost") + " frame; 'where' shows them all");
        }
        level = reached;
    }

    /**
     * Asks for the stop to end. The front end (the terminal or an editor) ends the stop once it has handled the user's
     * current request.
     */
    public void resume(Resume how) {
        resume = how;
    }

    /** Returns how the user has asked to leave the stop, or null until {@link #resume} has been called. */
    public @Nullable Resume resumption() {
        return resume;
    }

    /** Returns the heap at the recorded moment that the user is looking at, or null in the present. */
    public @Nullable Past heap() {
        Frame frame = frame();
        return frame == null ? null : frame.past();
    }
}
