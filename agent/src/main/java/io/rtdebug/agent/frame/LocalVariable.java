package io.rtdebug.agent.frame;

import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.console.model.Variable;
import org.jspecify.annotations.Nullable;

/** What every variable of a frame has in common: its entry in a layout. */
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
