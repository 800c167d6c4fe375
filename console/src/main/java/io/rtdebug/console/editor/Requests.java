package io.rtdebug.console.editor;

import io.rtdebug.console.plugin.Completions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The requests that an editor can make of a debugged JVM, one at a time. Each may throw a {@link Refusal}. Line numbers
 * count from 1. Threads, frames, values and sources are named by numbers called handles, and 0 means no handle.
 */
public interface Requests {
    /** How many of a handle's lowest bits identify its JVM. */
    int JVM_BITS = 6;

    /**
     * Gives the JVM the number that identifies it, to put in the lowest bits of each handle. This must be the first
     * request.
     */
    void identify(int jvm);

    /**
     * Says that the editor has set its breakpoints. Stops are reported from now on, and a JVM that the editor launched
     * starts to run its program.
     */
    void start();

    /**
     * Replaces the breakpoints of a group, such as the breakpoints of one file, and returns their states in the same
     * order.
     */
    List<BreakpointState> setBreakpoints(String group, List<Wish> wishes);

    List<ThreadName> threads();

    /** Returns {@code count} of a thread's frames, from {@code start} on. A count of 0 means all of them. */
    Stack stack(int thread, int start, int count);

    List<Value> scopes(int frame);

    /**
     * Returns {@code count} children of a value or scope, from {@code start} on. A count of 0 means all of them. If
     * there are very many elements, they are returned as expandable ranges.
     */
    List<Value> children(int parent, Part part, int start, int count);

    Value assign(int parent, String name, String java);

    /**
     * Evaluates input in a frame.
     *
     * @param frame a frame's handle, or 0 for the top frame of the thread that stopped last, if there is one
     */
    Value evaluate(int frame, String input, Use use);

    Completions complete(int frame, String inputBeforeCursor);

    /**
     * Returns the full name of the field that is shown as the child {@code name} of the value or scope {@code parent},
     * as in {@code com.acme.Cart.total}.
     */
    String fieldOf(int parent, String name);

    /** Returns the exception at which a thread has stopped, followed by its causes. */
    List<Failure> exception(int thread);

    String source(int source);

    void move(int thread, Motion motion);

    /**
     * Resumes the other stopped threads, except those in which the user has stepped back into the recorded past.
     * Resumes none if the user has stepped back in the given thread. Returns false if any thread stays stopped for
     * either reason.
     */
    boolean resumeOthers(int thread);

    /** Runs a frame's method again, and stops as it begins. */
    void restart(int frame);

    void pause(int thread);

    enum WishKind {
        LINE,
        DECOMPILED_LINE,
        METHOD,
        FIELD,
        EXCEPTION
    }

    /**
     * A breakpoint as the editor asks for it.
     *
     * @param place depending on the kind: a file's path, a decompiled source's handle, or a method, field or exception
     *     as the console's {@code break}, {@code watch field} or {@code catch} command would take it
     */
    record Wish(
            int id,
            WishKind kind,
            String place,
            int line,
            @Nullable String condition,
            @Nullable String hits,
            @Nullable String log) {}

    /**
     * The state of a breakpoint. It is bound once it has been matched to code in a loaded class.
     *
     * @param problem why the breakpoint will never bind; null if it has bound, or still may
     */
    record BreakpointState(
            int id, boolean isBound, int line, @Nullable String problem) {}

    record ThreadName(int id, String name) {}

    /**
     * Where a frame's source is.
     *
     * @param path the file's path, or null if the editor must ask for the text by its handle
     */
    record Origin(
            String name,
            @Nullable String path,
            int handle,
            @Nullable String remark) {}

    record StackEntry(int id, String name, @Nullable Origin source, int line, boolean isPlumbing, boolean canRestart) {}

    record Stack(List<StackEntry> frames, int total) {}

    /**
     * A value as the editor shows it.
     *
     * @param children the handle with which to ask for the value's children, or 0 if it has none
     * @param elements how many of the children are numbered elements
     * @param path a Java expression that evaluates to this value, or null if there is none
     */
    record Value(
            String name,
            String text,
            @Nullable String type,
            int children,
            int elements,
            @Nullable String path) {}

    /**
     * An exception as the editor shows it.
     *
     * @param isUnhandled whether the thread stopped because the exception ends a thread or a test, rather than because
     *     a breakpoint names the exception's class
     */
    record Failure(String type, @Nullable String message, String trace, boolean isUnhandled) {}

    enum Part {
        ALL,
        NAMED,
        NUMBERED
    }

    /** What an evaluation is for. A hover runs none of the program's code. */
    enum Use {
        CONSOLE,
        WATCH,
        HOVER
    }

    enum Motion {
        CONTINUE,
        INTO,
        OVER,
        OUT,
        BACK,
        REVERSE
    }
}
