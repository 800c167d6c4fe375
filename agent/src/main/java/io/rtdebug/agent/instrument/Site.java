package io.rtdebug.agent.instrument;

import io.rtdebug.console.model.Frame;
import org.jspecify.annotations.Nullable;

/**
 * A place in a method's original code that a probe reports from.
 *
 * @param id the operand by which the probe names it
 * @param method name and descriptor
 * @param instruction counted from 0 in the method as it was before any probe went in
 */
public record Site(int id, ProbedClass owner, Kind kind, String method, int instruction, int line) {
    /** When, relative to the instruction, the probe runs. */
    public enum Kind {
        /** Before the first instruction of a line. */
        LINE,
        /** Before a jump back into the middle of another line, as to the head of a for-each loop. It has that line. */
        LOOP,
        /** Once a call, even if the first instruction starts a loop. */
        ENTRY,
        /** Before a call of {@code RuntimeDebugger.run}. */
        RUN,
        /** Before a call of {@code RuntimeDebugger.eval} or {@code tryEval}. */
        EVAL,
        /** When an instruction has thrown. */
        TRAP,
        /** Before a return instruction. */
        RETURN,
        /** When an exception leaves the method. */
        UNWIND,
        /** After a call, where a variable is used before the next line: what was assigned meanwhile goes in here. */
        AFTER_CALL,
        /** Before a field is written. Its last two variables are {@code $old} and {@code $new}. */
        WRITE
    }

    /** Whether control comes to a line here. */
    public boolean entersLine() {
        return kind == Kind.LINE || kind == Kind.LOOP;
    }

    public String methodName() {
        return method.substring(0, method.indexOf('('));
    }

    public String methodDescriptor() {
        return method.substring(method.indexOf('('));
    }

    /** Whether it is in the method that a frame runs. */
    public boolean isIn(Frame frame) {
        return method.startsWith(frame.methodName())
                && method.charAt(frame.methodName().length()) == '('
                && method.endsWith(frame.methodDescriptor())
                && owner.type() == frame.declaringClass();
    }

    /** The variables that the site's full probe spills; null if it never had one. */
    public @Nullable VariableLayout layout() {
        return owner.layout(id);
    }

    // Written out, since linking a record's own would add 25 ms to every start-up with a breakpoint.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Site site && id == site.id && owner == site.owner;
    }

    @Override
    public int hashCode() {
        return id;
    }
}
