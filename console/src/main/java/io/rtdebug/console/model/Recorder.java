package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import java.util.List;

/** Keeps each thread's recent past. */
public interface Recorder {
    /** The word for the user's own code, in place of a pattern. */
    String OWN_CODE = "on";

    /**
     * Records some more classes, in the calls that begin from now on.
     *
     * @throws Refusal if it is neither {@link #OWN_CODE} nor a pattern of names
     */
    void start(String classes);

    /** Records nothing, and forgets what it has. */
    void stop();

    /** What {@link #start} was given; empty if recording is off. */
    List<String> recorded();

    long bytesUsed();

    long bytesAllowed();

    /**
     * To be called on the stop's thread.
     *
     * @throws Refusal if that thread has no record
     */
    Moment present(Stop stop);
}
