package io.rtdebug.agent.frame;

import io.rtdebug.agent.instrument.Layout;
import io.rtdebug.console.model.Variable;
import org.jspecify.annotations.Nullable;

/** What every variable of a frame has in common: its entry in a layout. */
abstract class LocalVariable implements Variable {
    final Layout.Local local;

    LocalVariable(Layout.Local local) {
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
