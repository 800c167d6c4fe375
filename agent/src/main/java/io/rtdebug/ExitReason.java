package io.rtdebug;

/** How a call of {@link RuntimeDebugger#run} ended. */
public enum ExitReason {
    /** The user resumed the program. */
    CONTINUE,
    /** The user turned all stops off. */
    QUIT,
    /** The user pressed Ctrl-C twice on an empty line. */
    INTERRUPT,
    /** The console's input ended, which turns all stops off. */
    END_OF_INPUT,
    /** Stops are turned off, so the console did not open. */
    DISABLED
}
