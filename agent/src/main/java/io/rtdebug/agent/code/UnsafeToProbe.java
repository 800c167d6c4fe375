package io.rtdebug.agent.code;

/**
 * Thrown when a method cannot be proved to pass the JVM's verifier with the debugger's probes inserted, and so must be
 * left unchanged. The message gives the reason, and is shown to the user.
 */
public final class UnsafeToProbe extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UnsafeToProbe(String why) {
        super(why, null, false, false);
    }
}
