package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;

/** All that the console can ask of the program. A method that takes a stop must be called on that stop's thread. */
public interface Debuggee {
    Breakpoints breakpoints();

    Classes classes();

    Threads threads();

    Recorder recorder();

    /** When the agent started, in milliseconds since 1970. */
    long startTime();

    /**
     * Makes {@code thread} throw {@code signal} at the next line that it starts in the user's own classes, unless the
     * returned action is run first. This ends an evaluation that loops inside the program's code.
     */
    Runnable abort(Thread thread, Error signal);

    /** The objects that the current thread has synchronized on. */
    List<Object> heldMonitors();

    /** The threads that are at a stop, the one with the console first. */
    List<Stop> paused();

    /** Names the stop that gets the console after a {@link Resume#SWITCH_THREAD}. */
    void switchTo(Stop stop);

    /** Has a paused thread stop again after one step from the frame at a level, once it goes on. */
    void step(Stop stop, Stepping kind, int level);

    /**
     * Runs typed code as the program's own, with a stop at the first line that it comes to.
     *
     * @param frame the one that it was typed at, if any
     * @param calls the methods that it calls
     */
    <T> T stepInto(@Nullable Frame frame, List<Handle> calls, Callable<T> code) throws Exception;

    /**
     * Has steps pass through some more classes.
     *
     * @throws Refusal if the text is no pattern of names
     */
    void skip(String pattern);

    /** The patterns of the classes that steps pass through. */
    List<String> skipped();

    /** @throws Refusal unless the frame at a level can be left early */
    void checkLeave(Stop stop, int level);

    /** Once the thread goes on, has the frame at a level return a value. */
    void leave(Stop stop, int level, @Nullable Object value);

    /**
     * Once the thread goes on, has the frame at a level run its method again; or, if that frame has ended or is
     * a library's that threw, the nearest live frame of the user's. Returns the frame that it is.
     */
    Frame retry(Stop stop, int level);

    /** Whether the stop is in a test that can be run again. */
    boolean canRerun(Stop stop);

    /**
     * Once the thread goes on, has the test that it is in run again.
     *
     * @param records whether to record the user's code until the test has ended
     */
    Rerun rerun(Stop stop, boolean records);
    /** Once the thread goes on, has the innermost frame throw. */
    void raise(Stop stop, Throwable exception);

    /** Prints the program's lines as an evaluation on this thread runs them. */
    <T> T traceLines(Callable<T> evaluation) throws Exception;

    /**
     * Compiles source and swaps it in, all or nothing.
     *
     * @param only null for every file that has changed
     */
    Reloaded reload(@Nullable Path only);

    /** Has the JVM start again, with its breakpoints and these settings, when the current stop ends. */
    void restartOnResume(Map<String, String> settings);

    /** The shell command that connects to this JVM. */
    String attachCommand();

    /** Whether to give a last prompt when the program ends. */
    void promptAtExit(boolean wanted);

    /** Ends the JVM without running more of the paused code. */
    void kill(int status);
}
