package io.rtdebug;

import org.jspecify.annotations.Nullable;

/** What came of {@link RuntimeDebugger#tryEval}: a value, or an error. */
public final class EvalResult {
    private final @Nullable Object value;
    private final @Nullable Throwable error;

    EvalResult(@Nullable Object value, @Nullable Throwable error) {
        this.value = value;
        this.error = error;
    }

    /** Null also after an error. */
    public @Nullable Object value() {
        return value;
    }

    /** What the code threw, or an {@link IllegalArgumentException} if it did not compile; null if all went well. */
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
