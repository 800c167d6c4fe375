package io.rtdebug.console.editor;

import io.rtdebug.console.plugin.Completions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an editor can ask of a JVM, one request at a time. Each may throw a {@link Refusal}. Lines count from 1, and 0 is no handle. */
public interface Requests {
    /** How many of a handle's bits tell its JVM. */
    int JVM_BITS = 6;

    /** Comes first. */
    void identify(int jvm);

    /** The editor has set its breakpoints: stops are reported from now on, and a JVM that was launched runs. */
    void start();

    /** Replaces the breakpoints of a group, such as a file's. Gives their states in the same order. */
    List<BreakpointState> setBreakpoints(String group, List<Wish> wishes);

    List<ThreadName> threads();

    /** @param count 0 for all */
    Stack stack(int thread, int start, int count);

    List<Value> scopes(int frame);

    /** @param count 0 for all, which come in ranges if there are many */
    List<Value> children(int parent, Part part, int start, int count);

    Value assign(int parent, String name, String java);

    /** @param frame 0 for the last thread to have stopped, if any */
    Value evaluate(int frame, String input, Use use);

    Completions complete(int frame, String inputBeforeCursor);

    /** The field that a child is, as in {@code com.acme.Cart.total}. */
    String fieldOf(int parent, String name);

    /** What a thread has stopped at, and then its causes. */
    List<Failure> exception(int thread);

    String source(int source);

    void move(int thread, Motion motion);

    /** Lets the other stopped threads go on, but none while this one or they are looked at in the past. False if any stays. */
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

    /** @param place a path, a source's handle, or what the console's command would take */
    record Wish(
            int id,
            WishKind kind,
            String place,
            int line,
            @Nullable String condition,
            @Nullable String hits,
            @Nullable String log) {}

    /** @param problem why it will never bind; null if it has, or still may */
    record BreakpointState(
            int id, boolean isBound, int line, @Nullable String problem) {}

    record ThreadName(int id, String name) {}

    /** @param path null if the editor must ask for the text by its handle */
    record Origin(
            String name,
            @Nullable String path,
            int handle,
            @Nullable String remark) {}

    record StackEntry(int id, String name, @Nullable Origin source, int line, boolean isPlumbing, boolean canRestart) {}

    record Stack(List<StackEntry> frames, int total) {}

    /**
     * @param children the handle to ask for them by
     * @param elements how many of them are numbered
     * @param path Java that gives it again
     */
    record Value(
            String name,
            String text,
            @Nullable String type,
            int children,
            int elements,
            @Nullable String path) {}

    /** @param isUnhandled whether the stop is for its ending a thread or a test, rather than for its class */
    record Failure(String type, @Nullable String message, String trace, boolean isUnhandled) {}

    enum Part {
        ALL,
        NAMED,
        NUMBERED
    }

    /** A hover runs none of the program's code. */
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
