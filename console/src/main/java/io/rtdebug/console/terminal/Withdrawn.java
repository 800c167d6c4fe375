package io.rtdebug.console.terminal;

/** Thrown to abort a read of the user's input that is no longer wanted. */
final class Withdrawn extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Withdrawn() {
        super(null, null, false, false);
    }
}
