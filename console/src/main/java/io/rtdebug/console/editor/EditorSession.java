package io.rtdebug.console.editor;

import com.sun.jdi.Value;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.model.VersionedFrame;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.render.FrameLines;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.repl.ReadLoop;
import io.rtdebug.console.source.SourceRoots;
import java.lang.reflect.Field;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Carries out the requests of one editor, for as long as it is connected to this JVM. The editor names threads, frames
 * and values by numbers called handles.
 */
public final class EditorSession implements Requests {

    private final EditorParts parts;
    private final Notices notices;
    private final Handles handles = new Handles();
    private final EditorSources sources;
    private final EditorBreakpoints breakpoints;
    private final WatchLimit watches;
    private final EditorStops stops;
    private final EditorMotions motions;
    private final VariableTree tree;
    private final Assignments assignments;
    private boolean wasRecording;

    /** What a frame's handle refers to: the frame's depth in its thread's stack, where 0 is the top. */
    private record Level(int number) {}

    public EditorSession(EditorParts parts, Notices notices) {
        this.parts = parts;
        this.notices = notices;
        sources = new EditorSources(parts.sources(), handles);
        breakpoints = new EditorBreakpoints(parts.debuggee().breakpoints(), sources, notices);
        watches = new WatchLimit(parts.cancellation(), notices);
        stops = new EditorStops(parts, handles, breakpoints, watches, notices);
        motions = new EditorMotions(parts, handles, stops, notices);
        tree = new VariableTree(handles, parts.java(), parts.out());
        assignments = new Assignments(parts.java(), tree);
        parts.current().forbidNesting();
    }

    /**
     * Reports a stop to the editor, and carries out the editor's requests on the stopped thread until that thread is to
     * resume. Returns how to resume; see {@link EditorStops#serve}.
     *
     * @param isOver tells whether to give up waiting for requests, for example because the editor has left
     * @param mustGiveWay tells whether this thread must resume because a blocked evaluation may be waiting for it
     */
    public Resume serve(Stop stop, BooleanSupplier isOver, BooleanSupplier mustGiveWay) {
        return stops.serve(stop, isOver, mustGiveWay);
    }

    /**
     * Reports changed breakpoints to the editor, and cancels the evaluation of a watch expression that has run too
     * long. Call this several times a second, on any thread.
     */
    public void tellChanges() {
        breakpoints.tellChanges();
        watches.check();
    }

    @Override
    public void identify(int jvm) {
        handles.setJvm(jvm);
    }

    @Override
    public void start() {
        reportRecordingChange();
        stops.start();
    }

    private void reportRecordingChange() {
        boolean isRecording = !parts.past().status().classes().isEmpty();
        if (isRecording != wasRecording) {
            wasRecording = isRecording;
            notices.recording(isRecording);
        }
    }

    @Override
    public List<BreakpointState> setBreakpoints(String group, List<Wish> wishes) {
        return breakpoints.set(group, wishes);
    }

    @Override
    public List<ThreadName> threads() {
        return parts.threads().threads().stream()
                .map(it -> new ThreadName(stops.idOf(it), Listing.thread(it)))
                .sorted(Comparator.comparingInt(ThreadName::id))
                .toList();
    }

    @Override
    public Stack stack(int thread, int start, int count) {
        StoppedThread stopped = stops.find(thread);
        if (stopped == null) {
            // Show the stack of a running thread too: a blocked thread cannot be paused, but the user still wants to
            // see its stack.
            List<StackTraceElement> running = parts.threads().stackOf(stops.thread(thread));
            List<StackTraceElement> page =
                    levels(running.size(), start, count).mapToObj(running::get).toList();
            return new Stack(
                    sources.entries(page, start, parts.debuggee().classes().loaded()), running.size());
        }
        return stops.run(
                stopped,
                0,
                () -> new Stack(
                        levels(stopped.frames().size(), start, count)
                                .mapToObj(it -> entry(stopped, it))
                                .toList(),
                        stopped.frames().size()));
    }

    private static IntStream levels(int total, int start, int count) {
        return IntStream.range(start, count == 0 ? total : (int) Math.min(total, (long) start + count));
    }

    private StackEntry entry(StoppedThread thread, int level) {
        Frame frame = thread.frames().get(level);
        Origin source = sources.of(frame);
        String remark = frame instanceof VersionedFrame code && code.isOutdated()
                ? " (from before the reload)"
                : thread.past != null && level == 0 ? " (past)" : "";
        return new StackEntry(
                handles.add(new Level(level), thread),
                Listing.method(frame) + remark,
                source,
                source == null ? 0 : frame.line(),
                FrameLines.isPlumbing(FrameLines.Entry.of(frame)),
                thread.past == null && !SourceRoots.isJdk(frame.declaringClass()));
    }

    private Handles.Entry frame(int handle) {
        if (handle < 0) {
            throw new Refusal("that thread is running, so its frames have no variables; pause it first");
        }
        List<StoppedThread> all = List.copyOf(stops.all());
        return handle != 0
                ? handles.get(handle, Level.class, "frame")
                : new Handles.Entry(new Level(0), all.isEmpty() ? null : all.get(all.size() - 1));
    }

    private static int level(Handles.Entry frame) {
        return ((Level) frame.target()).number();
    }

    @Override
    public List<Value> scopes(int handle) {
        if (handle < 0) {
            return List.of();
        }
        Handles.Entry frame = handles.get(handle, Level.class, "frame");
        return stops.run(
                frame.owner(), level(frame), () -> tree.scopes(Objects.requireNonNull(frame.owner()), level(frame)));
    }

    private interface ParentWork<T> {
        T run(@Nullable StoppedThread thread, VariableTree.Parent parent) throws Thrown;
    }

    private <T> T runOn(int handle, ParentWork<T> work) {
        Handles.Entry entry = handles.get(handle, VariableTree.Parent.class, "variable");
        VariableTree.Parent parent = (VariableTree.Parent) entry.target();
        return stops.run(entry.owner(), VariableTree.levelOf(parent), () -> work.run(entry.owner(), parent));
    }

    @Override
    public List<Value> children(int handle, Part part, int start, int count) {
        return runOn(handle, (thread, parent) -> tree.children(thread, parent, part, start, count));
    }

    @Override
    public Value assign(int handle, String name, String java) {
        return runOn(
                handle,
                (thread, parent) -> tree.show(
                        new VariableTree.Child(
                                name,
                                null,
                                new VariableTree.Look(null, false, false),
                                true,
                                assignments.assign(thread, parent, name, java),
                                null),
                        thread,
                        VariableTree.levelOf(parent)));
    }

    @Override
    public String fieldOf(int handle, String name) {
        return runOn(handle, (thread, parent) -> {
            Field field = name.startsWith("[")
                    ? null
                    : assignments.find(thread, parent, name).field();
            if (field == null) {
                throw new Refusal(
                        "only a field can be watched; for a local, type /watch " + name + " in the debug console");
            }
            return field.getDeclaringClass().getName() + "." + field.getName();
        });
    }

    @Override
    public Value evaluate(int handle, String input, Use use) {
        if (use == Use.CONSOLE) {
            Handles.Entry frame = frameForTyping(handle);
            return stops.runInput(frame.owner(), level(frame), () -> runTyped(input, frame));
        }
        Handles.Entry frame = frame(handle);
        EditorStops.Work<Value> work = use == Use.HOVER
                ? () -> toValue(parts.java().inert(input), true, frame)
                : () -> toValue(parts.java().named(input), false, frame);
        return watches.within(input, () -> stops.run(frame.owner(), level(frame), work));
    }

    /**
     * Returns the frame for input in the debug console. A negative handle names a frame of a running thread, and the
     * input is then evaluated with no frame.
     */
    private Handles.Entry frameForTyping(int handle) {
        return handle < 0 ? new Handles.Entry(new Level(0), null) : frame(handle);
    }

    private Value toValue(Evaluator.Value value, boolean isInert, Handles.Entry frame) {
        VariableTree.Look look = new VariableTree.Look(value.isNow() ? null : value.past(), value.isNow(), isInert);
        String path = value.name().matches("[\\p{L}\\d_$.\\[\\]]+") ? value.name() : "(" + value.name() + ")";
        return tree.show(
                new VariableTree.Child(value.name(), path, look, true, value.value(), null),
                frame.owner(),
                level(frame));
    }

    /**
     * Runs input from the debug console. A single value is returned as a value that the editor can expand; any other
     * result is returned as the text that the console would have printed.
     */
    private Value runTyped(String input, Handles.Entry frame) {
        StoppedThread thread = frame.owner();
        ReadLoop.Answer answer = parts.loop().answer(input);
        breakpoints.retryRefused();
        reportRecordingChange();
        if (parts.cancellation().isCancelled() || !answer.worked()) {
            throw new Refusal(
                    parts.cancellation().isCancelled()
                            ? "cancelled"
                            : answer.text().replaceFirst("^error: ", ""));
        }
        if (thread != null && parts.current().resumption() != null) {
            stops.expect(thread.stop.thread(), answer.isStep() ? Notices.Cause.STEP : Notices.Cause.BREAKPOINT);
        }
        if (answer.value() == null) {
            return new Value("", answer.text(), null, 0, 0, null);
        }
        if (!answer.text().isEmpty()) {
            notices.printed(answer.text());
        }
        return toValue(answer.value(), false, frame);
    }

    @Override
    public Completions complete(int handle, String inputBeforeCursor) {
        Handles.Entry frame = frameForTyping(handle);
        return stops.run(frame.owner(), level(frame), () -> parts.loop().complete(inputBeforeCursor));
    }

    @Override
    public List<Failure> exception(int thread) {
        StoppedThread stopped = stops.require(thread);
        Throwable thrown =
                stopped.exception().orElseThrow(() -> new Refusal("that thread has not stopped at an exception"));
        boolean isUnhandled = stopped.past == null
                && parts.debuggee().breakpoints().list().stream()
                        .anyMatch(it -> stopped.stop.breakpoints().contains(it.number())
                                && List.of("uncaught", "tests")
                                        .contains(it.spec().text()));
        return stops.run(stopped, 0, () -> Failures.chain(thrown, isUnhandled));
    }

    @Override
    public String source(int source) {
        return sources.text(source);
    }

    @Override
    public void move(int thread, Motion motion) {
        motions.move(thread, motion);
    }

    @Override
    public boolean resumeOthers(int thread) {
        return motions.resumeOthers(thread);
    }

    @Override
    public void restart(int frame) {
        Handles.Entry entry = handles.get(frame, Level.class, "frame");
        motions.restart(entry.owner(), level(entry));
    }

    @Override
    public void pause(int thread) {
        motions.pause(thread);
    }
}
