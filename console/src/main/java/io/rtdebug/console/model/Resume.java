package io.rtdebug.console.model;

/** How the user left a stop. */
public enum Resume {
    CONTINUE,
    /** The program runs on, and does not stop again. */
    QUIT,
    /** The user pressed Ctrl-C twice on an empty line. */
    INTERRUPT,
    /** The console's input has ended, so the program runs on without further stops. */
    END_OF_INPUT,
    /**
     * The user has moved the console to another thread or terminal. The stop's thread stays paused, and waits until it
     * gets the console again.
     */
    SWITCH_THREAD
}
