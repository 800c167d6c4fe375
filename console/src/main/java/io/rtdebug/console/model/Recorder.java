package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import java.util.List;

/** Records each thread's recent execution, so that the user can step backwards through it. */
public interface Recorder {
    /** The word that stands for the user's own code, in place of a pattern of class names. */
    String OWN_CODE = "on";

    /**
     * Adds classes to those that are recorded. Only method calls that begin from now on are recorded in those classes.
     *
     * @throws Refusal if {@code classes} is neither {@link #OWN_CODE} nor a pattern of class names
     */
    void start(String classes);

    /** Stops recording, and discards what has been recorded. */
    void stop();

    /** Returns the arguments that {@link #start} was given, or an empty list if recording is off. */
    List<String> recorded();

    long bytesUsed();

    long bytesAllowed();

    /**
     * Returns the moment at which the stop's thread is really stopped, which is the starting point for exploring that
     * thread's recording. This method must be called on that thread.
     *
     * @throws Refusal if nothing has been recorded for that thread
     */
    Moment present(Stop stop);
}
