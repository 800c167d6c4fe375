package io.rtdebug.console.past;

import org.jspecify.annotations.Nullable;

/**
 * Carries an exception that interpreted code has thrown. The wrapper keeps such an exception apart from the
 * interpreter's own, which the interpreted code must never catch.
 */
final class Raised extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final Throwable exception;

    Raised(Throwable exception) {
        super(null, null, false, false);
        this.exception = exception;
    }

    /** Returns the object, or throws as the JVM does when code uses a null reference. */
    static Object unlessNull(@Nullable Object object, String action) {
        if (object == null) {
            throw new Raised(new NullPointerException("Cannot " + action + " because the value is null"));
        }
        return object;
    }

    /** Throws as the JVM does when a cast fails. */
    static void unlessInstance(Class<?> type, @Nullable Object value) {
        if (value != null && !type.isInstance(value)) {
            throw new Raised(new ClassCastException(value.getClass() + " cannot be cast to " + type));
        }
    }
}
