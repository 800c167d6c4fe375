package io.rtdebug.console.terminal;

/** Unwinds a read that is no longer wanted. */
final class Withdrawn extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Withdrawn() {
        super(null, null, false, false);
    }
}
