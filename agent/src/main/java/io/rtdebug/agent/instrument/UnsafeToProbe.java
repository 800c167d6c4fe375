package io.rtdebug.agent.instrument;

/** A method is not proved to verify with probes in it, and so must be left alone. The message says why, to the user. */
final class UnsafeToProbe extends RuntimeException {
    private static final long serialVersionUID = 1L;

    UnsafeToProbe(String why) {
        super(why, null, false, false);
    }
}
