package io.rtdebug.console.error;

/** Wraps an exception that was thrown by Java code that the user typed. */
public final class Thrown extends Exception {
    private static final long serialVersionUID = 1L;

    private final Throwable exception;

    public Thrown(Throwable exception) {
        super(null, exception, false, false);
        this.exception = exception;
    }

    public Throwable exception() {
        return exception;
    }
}
