package io.rtdebug.agent.frame;

import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A view of a frame with one more variable, {@code $ex}, which holds an exception. */
public record FrameWithException(Frame frame, Throwable thrown) implements Frame {
    @Override
    public Class<?> declaringClass() {
        return frame.declaringClass();
    }

    @Override
    public String methodName() {
        return frame.methodName();
    }

    @Override
    public String methodDescriptor() {
        return frame.methodDescriptor();
    }

    @Override
    public @Nullable String fileName() {
        return frame.fileName();
    }

    @Override
    public int line() {
        return frame.line();
    }

    @Override
    public @Nullable Variable self() {
        return frame.self();
    }

    @Override
    public boolean hasVariableNames() {
        return frame.hasVariableNames();
    }

    @Override
    public List<Variable> variables() {
        Variable exception =
                new LocalVariable(
                        new VariableLayout.Local("$ex", thrown.getClass().descriptorString(), null, -1, null)) {
                    @Override
                    public boolean isAvailable() {
                        return true;
                    }

                    @Override
                    public Object value() {
                        return thrown;
                    }

                    @Override
                    public String whyReadOnly() {
                        return "it is being thrown; 'throw EXPR' replaces it";
                    }

                    @Override
                    public void assign(@Nullable Object value) {
                        throw new Refusal(whyReadOnly());
                    }
                };
        return Stream.concat(frame.variables().stream(), Stream.of(exception)).toList();
    }
}
