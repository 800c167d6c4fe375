package io.rtdebug.agent.frame;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A frame that has ended, and is known only from an exception's stack trace. */
public final class TraceFrame implements Frame {
    private final Class<?> type;
    private final StackTraceElement element;

    public TraceFrame(Class<?> type, StackTraceElement element) {
        this.type = type;
        this.element = element;
    }

    @Override
    public Class<?> declaringClass() {
        return type;
    }

    @Override
    public String methodName() {
        return element.getMethodName();
    }

    @Override
    public String methodDescriptor() {
        return "";
    }

    @Override
    public @Nullable String fileName() {
        return element.getFileName();
    }

    @Override
    public int line() {
        return element.getLineNumber();
    }

    @Override
    public @Nullable Variable self() {
        return null;
    }

    @Override
    public List<Variable> variables() {
        return List.of();
    }

    @Override
    public boolean hasVariableNames() {
        return true;
    }
}
