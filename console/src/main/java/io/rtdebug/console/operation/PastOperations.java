package io.rtdebug.console.operation;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Recorder;
import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.parse.BreakpointParser;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Starts and stops recording, and moves through the paused thread's recorded execution (its <i>record</i>). Moving only
 * changes what the user sees: no code is run again, and nothing is undone.
 */
public final class PastOperations {
    private final Debuggee debuggee;
    private final Evaluator evaluator;
    private final CurrentStop current;

    public PastOperations(Debuggee debuggee, Evaluator evaluator, CurrentStop current) {
        this.debuggee = debuggee;
        this.evaluator = evaluator;
        this.current = current;
    }

    /**
     * What is being recorded, and how much memory the recording uses.
     *
     * @param classes the recorded classes, in the form that {@link Recorder#start} takes
     */
    public record Status(List<String> classes, long bytesUsed, long bytesAllowed) {}

    public Status status() {
        Recorder recorder = debuggee.recorder();
        return new Status(recorder.recorded(), recorder.bytesUsed(), recorder.bytesAllowed());
    }

    /**
     * Starts recording the execution of more classes, as {@link Recorder#start} does. {@code classes} is a pattern of
     * class names, or {@link Recorder#OWN_CODE} for the user's own code.
     */
    public void record(String classes) {
        debuggee.recorder().start(classes);
    }

    public void stopRecording() {
        current.requirePresent();
        debuggee.recorder().stop();
    }

    public boolean isInThePast() {
        return current.past() != null;
    }

    private Moment moment() {
        Moment past = current.past();
        if (past != null) {
            return past;
        }
        Stop stop = current.requireStop();
        if (debuggee.recorder().recorded().isEmpty() && debuggee.canRerun(stop)) {
            throw new Refusal("nothing has been recorded; 'rerun record' runs this test again, and records it");
        }
        return debuggee.recorder().present(stop);
    }

    /** Takes one step through the record, from the selected frame. */
    public Moment.Move step(Stepping kind, boolean backwards) {
        return take(moment().step(kind, current.level(), backwards));
    }

    /**
     * Moves to the nearest hit of a breakpoint, a field watchpoint or a {@code catch}.
     *
     * @param goal a location and a condition as {@code break} takes them, to stop at as well; empty for none
     */
    public Moment.Move toBreakpoint(boolean backwards, String goal) {
        BreakpointSpec spec =
                goal.isEmpty() ? null : BreakpointParser.parse(BreakpointSpec.Kind.TBREAK, goal, current.frame());
        return take(moment().toBreakpoint(backwards, spec));
    }

    private Moment.Move take(Moment.Move move) {
        current.lookAt(move.to());
        return move;
    }

    public void toPresent() {
        current.requireFrame();
        current.lookAt(null);
    }

    /** Moves to the line that last wrote a variable, a field or an array element, or changed any other expression. */
    public Moment.Origin origin(String path) throws Thrown {
        Moment moment = moment();
        Frame frame = moment.frames().get(current.level());

        boolean isLocal =
                evaluator.place(frame).locals().containsKey(path) || (path.equals("this") && frame.self() != null);
        Moment.Origin origin = isLocal
                ? moment.originOf(current.level(), path)
                : new OriginQuestion(path, frame, evaluator).answerAt(moment);
        take(origin.move());
        return origin;
    }

    /** @param classes a pattern for the classes whose lines are wanted, or null for all */
    public List<Moment.Line> trail(int count, @Nullable String classes) {
        List<Moment.Line> lines = moment().trail(count, classes);
        if (lines.isEmpty() && classes != null) {
            throw new Refusal("the record has no earlier line of a class that matches " + classes);
        }
        return lines;
    }
}
