package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;

/**
 * The debugged program, as the console sees it: everything that the console can ask of the program. A method that takes
 * a {@link Stop} must be called on the thread that is paused at that stop.
 */
public interface Debuggee {
    Breakpoints breakpoints();

    Classes classes();

    Threads threads();

    Recorder recorder();

    /** Returns the time at which the agent started, in milliseconds since 1970. */
    long startTime();

    /**
     * Makes {@code thread} throw {@code signal} at the next line that it starts in the user's own classes, unless the
     * returned action is run first. This ends an evaluation that loops inside the program's code.
     */
    Runnable abort(Thread thread, Error signal);

    /** Returns the objects whose monitors the current thread holds. */
    List<Object> heldMonitors();

    /** Returns the stops of all paused threads. The stop that the console is attending to comes first. */
    List<Stop> paused();

    /** Chooses the stop that the console goes to when the current stop is left with {@link Resume#SWITCH_THREAD}. */
    void switchTo(Stop stop);

    /**
     * Makes a paused thread, once it resumes, stop again after one step from the frame at {@code level} (0 is the
     * innermost frame).
     */
    void step(Stop stop, Stepping kind, int level);

    /**
     * Runs code that the user typed as if the program had run it, and stops at the first line of the program that the
     * code reaches.
     *
     * @param frame the frame in which the code was typed, if any
     * @param calls the methods that the typed code calls
     */
    <T> T stepInto(@Nullable Frame frame, List<Handle> calls, Callable<T> code) throws Exception;

    /**
     * Makes steps pass through the classes that match a pattern, without stopping in them.
     *
     * @throws Refusal if the text is not a pattern of class names
     */
    void skip(String pattern);

    /** Returns the patterns of the classes that steps pass through. */
    List<String> skipped();

    /**
     * Checks that the frame at {@code level} can be made to return early.
     *
     * @throws Refusal if it cannot
     */
    void checkLeave(Stop stop, int level);

    /** Makes the frame at {@code level} return a value as soon as the thread resumes. */
    void leave(Stop stop, int level, @Nullable Object value);

    /**
     * Makes the frame at {@code level} run its method again from the start, as soon as the thread resumes. If that
     * frame has already ended, or is a library's frame that has thrown an exception, this method chooses the nearest
     * live frame of the user's code instead. Returns the frame that will run again.
     */
    Frame retry(Stop stop, int level);

    /** Returns whether the stop is in a test that can be run again. */
    boolean canRerun(Stop stop);

    /**
     * Makes the test that the thread is stopped in run again, once the thread resumes.
     *
     * @param records whether to record the execution of the user's code until the test has ended
     */
    Rerun rerun(Stop stop, boolean records);
    /** Makes the innermost frame throw an exception as soon as the thread resumes. */
    void raise(Stop stop, Throwable exception);

    /** Runs an evaluation on this thread, and prints each line of the program that the evaluation executes. */
    <T> T traceLines(Callable<T> evaluation) throws Exception;

    /**
     * Compiles source files and hot swaps their classes. Either all of the changes are applied, or none.
     *
     * @param only the one file to reload; null to reload every file that has changed
     */
    Reloaded reload(@Nullable Path only);

    /**
     * Makes the JVM restart when the current stop ends. The new JVM gets the present breakpoints and the given
     * settings.
     */
    void restartOnResume(Map<String, String> settings);

    /** Returns the shell command that connects a console to this JVM. */
    String attachCommand();

    /** Sets whether the user gets a last prompt when the program ends. */
    void promptAtExit(boolean wanted);

    /** Ends the JVM without running more of the paused code. */
    void kill(int status);
}
