package io.rtdebug.console.eval.scope;

import io.rtdebug.console.eval.types.JavaType;
import org.jspecify.annotations.Nullable;

/** A variable declared at the console, or a numbered result. */
public final class ConsoleVariable {
    private final String name;
    private final JavaType type;
    private volatile @Nullable Object value;

    public ConsoleVariable(String name, JavaType type, @Nullable Object value) {
        this.name = name;
        this.type = type;
        this.value = value;
    }

    public String name() {
        return name;
    }

    public JavaType type() {
        return type;
    }

    public @Nullable Object value() {
        return value;
    }

    public void assign(@Nullable Object newValue) {
        value = newValue;
    }
}
