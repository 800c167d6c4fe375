package io.rtdebug.console.model;

/** How the user left a stop. */
public enum Resume {
    CONTINUE,
    /** Stop no more. */
    QUIT,
    /** Ctrl-C twice on an empty line. */
    INTERRUPT,
    /** There is no more input, so there are no more stops. */
    END_OF_INPUT,
    /** The thread stays paused, and asks for the console again: another thread or terminal has been chosen. */
    SWITCH_THREAD
}
