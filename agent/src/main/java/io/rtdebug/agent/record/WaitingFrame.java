package io.rtdebug.agent.record;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Variable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A read-only view of a frame of the paused thread, for showing the recorded past. At the past moment that is shown,
 * the frame was already waiting for the call that it is still waiting for now, so the frame's variables are read from
 * the live frame.
 */
record WaitingFrame(Frame live, Past past) implements Frame {
    @Override
    public Class<?> declaringClass() {
        return live.declaringClass();
    }

    @Override
    public String methodName() {
        return live.methodName();
    }

    @Override
    public String methodDescriptor() {
        return live.methodDescriptor();
    }

    @Override
    public @Nullable String fileName() {
        return live.fileName();
    }

    @Override
    public int line() {
        return live.line();
    }

    @Override
    public @Nullable Variable self() {
        return live.self();
    }

    @Override
    public List<Variable> variables() {
        return live.variables().stream().<Variable>map(ReadOnly::new).toList();
    }

    @Override
    public boolean hasVariableNames() {
        return live.hasVariableNames();
    }

    private record ReadOnly(Variable live) implements Variable {
        @Override
        public String name() {
            return live.name();
        }

        @Override
        public String descriptor() {
            return live.descriptor();
        }

        @Override
        public @Nullable String signature() {
            return live.signature();
        }

        @Override
        public boolean isAvailable() {
            return live.isAvailable();
        }

        @Override
        public @Nullable Object value() {
            return live.value();
        }

        @Override
        public String whyReadOnly() {
            return Past.READ_ONLY;
        }

        @Override
        public void assign(@Nullable Object value) {
            throw new Refusal(whyReadOnly());
        }
    }
}
