package io.rtdebug.console.operation;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Reloaded;
import io.rtdebug.console.model.Rerun;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.reload.SourceFrame;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.source.SourceFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * The operations that change the program's code or its control flow, such as hot swap, retry and early return. All of
 * them except {@link #reload} end the current stop.
 */
public final class MendOperations {
    private final Debuggee debuggee;
    private final Evaluator evaluator;
    private final CurrentStop current;

    public MendOperations(Debuggee debuggee, Evaluator evaluator, CurrentStop current) {
        this.debuggee = debuggee;
        this.evaluator = evaluator;
        this.current = current;
    }

    /**
     * Compiles source files and hot swaps their classes.
     *
     * @param only the one file to reload; null to reload every file that has changed
     */
    public Reloaded reload(@Nullable SourceFile only) {
        return debuggee.reload(only == null ? null : Path.of(only.name()));
    }

    /**
     * Runs the selected frame's method again from its start. If the selected frame has already ended, runs a caller's
     * method again instead. Returns the frame that will run again.
     */
    public Frame retry() {
        if (current.past() != null) {
            current.lookAt(null);
        }
        Frame retried = debuggee.retry(current.requireStop(), current.level());
        current.resume(Resume.CONTINUE);
        return retried;
    }

    /**
     * Runs the current test again. This works whichever frame is selected, and also while the user is looking at
     * recorded execution.
     */
    public Rerun rerun(boolean records) {
        current.requireFrame();
        Rerun rerun = debuggee.rerun(Objects.requireNonNull(current.stop()), records);
        current.lookAt(null);
        current.resume(Resume.CONTINUE);
        return rerun;
    }

    public boolean canRerun() {
        Stop stop = current.stop();
        return stop != null && debuggee.canRerun(stop);
    }

    /** Like {@link #retry}, but stops at the start of the method. */
    public void retryAndStop() {
        Frame retried = SourceFrame.of(retry());
        debuggee.breakpoints()
                .runTo(new Location.MethodEntry(retried.declaringClass().getName(), retried.methodName()));
    }

    /**
     * Makes the selected frame's method return early.
     *
     * @param expression gives the value to return; empty for a void method
     */
    public void leave(String expression) throws Thrown {
        Stop stop = current.requireStop();
        Frame frame = current.requireFrame();
        debuggee.checkLeave(stop, current.level());
        Type result = Type.getReturnType(frame.methodDescriptor());
        if (expression.isEmpty() && result.getSort() != Type.VOID) {
            throw new Refusal(Listing.method(frame) + " returns " + result.getClassName() + "; write return EXPR");
        }
        Object value = expression.isEmpty() ? null : evaluator.valueForReturn(expression, frame);
        debuggee.leave(stop, current.level(), value);
        current.resume(Resume.CONTINUE);
    }

    /** Throws an expression's value from the innermost frame. */
    public void raise(String expression) throws Thrown {
        Stop stop = current.requireStop();
        if (current.level() > 0) {
            throw new Refusal("an exception can be thrown only from the innermost frame; 'frame 0' selects it");
        }
        JavaType type = evaluator.type(Arguments.required(expression, "throw EXPR"), current.frame());
        Object value = type instanceof JavaType.Primitive ? type : evaluator.value(expression, current.frame());
        if (!(value instanceof Throwable exception)) {
            throw new Refusal(expression + " is " + (value == null ? "null" : "of type " + type.display())
                    + ", not an exception; write, for example, throw new IllegalStateException()");
        }
        // The exception may have been created by the user's input. Its stack trace then includes the console's frames,
        // which mean nothing to the program, so replace that trace with the paused thread's stack.
        if (Arrays.stream(exception.getStackTrace())
                .anyMatch(it -> it.getClassName().contains(Classes.SNIPPET_MARK))) {
            exception.setStackTrace(stop.frames().stream()
                    .map(SourceFrame::of)
                    .map(it -> new StackTraceElement(
                            it.declaringClass().getName(), it.methodName(), it.fileName(), it.line()))
                    .toArray(StackTraceElement[]::new));
        }
        debuggee.raise(stop, exception);
        current.resume(Resume.CONTINUE);
    }

    /** Restarts the JVM, with its breakpoints and the given settings. */
    public void restart(Map<String, String> settings) {
        debuggee.restartOnResume(settings);
        current.resume(Resume.CONTINUE);
    }
}
