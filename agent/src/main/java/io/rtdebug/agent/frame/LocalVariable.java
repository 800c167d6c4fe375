package io.rtdebug.agent.frame;

import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.console.model.Variable;
import org.jspecify.annotations.Nullable;

/**
 * The base class of a frame's variables. It takes the name and the type from the variable's entry in a
 * {@link VariableLayout}.
 */
public abstract class LocalVariable implements Variable {
    protected final VariableLayout.Local local;

    protected LocalVariable(VariableLayout.Local local) {
        this.local = local;
    }

    @Override
    public String name() {
        return local.name();
    }

    @Override
    public String descriptor() {
        return local.descriptor();
    }

    @Override
    public @Nullable String signature() {
        return local.signature();
    }
}
