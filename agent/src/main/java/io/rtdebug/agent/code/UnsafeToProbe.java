package io.rtdebug.agent.code;

/** A method is not proved to verify with probes in it, and so must be left alone. The message says why, to the user. */
public final class UnsafeToProbe extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UnsafeToProbe(String why) {
        super(why, null, false, false);
    }
}
