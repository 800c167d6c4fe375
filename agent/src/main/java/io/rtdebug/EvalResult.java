package io.rtdebug;

import org.jspecify.annotations.Nullable;

/** The outcome of {@link RuntimeDebugger#tryEval}: a value, or an error. */
public final class EvalResult {
    private final @Nullable Object value;
    private final @Nullable Throwable error;

    EvalResult(@Nullable Object value, @Nullable Throwable error) {
        this.value = value;
        this.error = error;
    }

    /** Returns the value of the evaluated code, or null if there was an error. */
    public @Nullable Object value() {
        return value;
    }

    /**
     * Returns what the code threw, or an {@link IllegalArgumentException} if it did not compile. Returns null if there
     * was no error.
     */
    public @Nullable Throwable error() {
        return error;
    }

    public boolean isError() {
        return error != null;
    }

    @Override
    public String toString() {
        return error == null ? "value: " + value : "error: " + error;
    }
}
