package io.rtdebug.agent.frame;

import io.rtdebug.agent.boot.bridge.DroppedArgument;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.reload.Edits;
import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The program's frames on the current thread's stack at a stop, without the debugger's own frames.
 *
 * <p>A frame's <i>height</i> is the number of frames from the bottom of the stack up to that frame. The height stays
 * the same for as long as the frame lives. A frame's <i>level</i> is its index in {@link #frames}. A <i>probe</i> is a
 * call that the agent has inserted into the program at a place called a <i>site</i>. A probe reaches the debugger
 * through the <i>bridge</i> classes.
 */
public final class CallStack {
    /**
     * An upper bound on the number of frames that the debugger has on the stack above the frame that reached a probe.
     */
    private static final int OWN_FRAMES = 32;

    public static final StackWalker WALKER = StackWalker.getInstance(
            Set.of(StackWalker.Option.RETAIN_CLASS_REFERENCE, StackWalker.Option.SHOW_REFLECT_FRAMES));

    private final List<Frame> frames = new ArrayList<>();
    private final List<Integer> heights = new ArrayList<>();
    /**
     * The original arguments of methods that have assigned new values to their parameters. The frames hold these
     * arguments only weakly, and the {@code retry} command needs them to call a method again, so this list keeps them
     * from being garbage-collected during the stop.
     */
    @SuppressWarnings({"UnusedVariable", "ModifiedButNotUsed"})
    private final List<@Nullable Object> droppedArguments = new ArrayList<>(0);

    private boolean evaluating;
    private boolean forDebugger;
    private boolean ended;
    private @Nullable CallStack survivors;

    private CallStack(CallStack whole, int level) {
        frames.addAll(whole.frames.subList(level, whole.frames.size()));
        heights.addAll(whole.heights.subList(level, whole.heights.size()));
        droppedArguments.addAll(whole.droppedArguments);
        evaluating = whole.evaluating;
    }

    /**
     * Reads the current thread's stack.
     *
     * @param top the innermost frame, if a probe has already copied out its locals
     * @param site the position of the innermost frame, if a probe has reported it
     */
    CallStack(@Nullable Frame top, @Nullable Site site, FramePositions positions, @Nullable CallerWrites writes) {
        this(top, site, positions, writes, Integer.MAX_VALUE);
    }

    private CallStack(
            @Nullable Frame top,
            @Nullable Site site,
            FramePositions positions,
            @Nullable CallerWrites writes,
            int limit) {
        String callee = null;
        Class<?> calleeType = null;
        List<Activation> stack = LiveStack.read(limit);
        int height = stack.size();
        boolean isPastBridge = false;
        for (Activation activation : stack) {
            Class<?> type = activation.type();
            for (Object slot : activation.slots()) {
                if (slot instanceof DroppedArgument dropped) {
                    droppedArguments.add(dropped.get());
                }
            }
            if (evaluating && !frames.isEmpty() && type.getName().startsWith("io.rtdebug.console.")) {
                // This is a stop inside the command 'step EXPR'. The remaining frames belong to the earlier stop, at
                // which the user typed that command.
                dropCallingHandles();
                break;
            }
            evaluating |= type.getName().contains(Classes.SNIPPET_MARK);
            isPastBridge |= ClassOrigins.isBridge(type);
            // The 'retry' command calls a method again from the frame of the method's earlier call, through the JDK's
            // method handles. Hide that frame and the method handles' frames.
            boolean isRetried = "leave".equals(callee) && calleeType == Spill.class;
            if (isRetried) {
                dropCallingHandles();
            }
            forDebugger |= ClassOrigins.isDebugger(type)
                    && !frames.isEmpty()
                    && frames.stream().allMatch(it -> ClassOrigins.isJdk(it.declaringClass()));
            // A forwarding method that the 'reload' command has generated has no line numbers and only passes the call
            // on, so its frame is hidden.
            boolean isForwarder = !frames.isEmpty()
                    && activation.line() == -1
                    && (activation.methodName().equals(callee)
                            || activation.methodName().startsWith("access$"))
                    && Edits.of(Edits.host(type)) != null;
            if (!isRetried
                    && !isForwarder
                    && !ClassOrigins.isDebugger(type)
                    && !(frames.isEmpty()
                            && site != null
                            && ClassOrigins.isJdk(type)
                            && !(isPastBridge && site.owner().isJdk()))) {
                boolean first = frames.isEmpty();
                frames.add(
                        first && top != null
                                ? top
                                : new LiveFrame(
                                        activation,
                                        first ? site : null,
                                        callee,
                                        positions,
                                        first ? null : writes,
                                        height));
                heights.add(height);
            }
            callee = activation.methodName();
            calleeType = type;
            height--;
        }
    }

    /** Removes the method handle frames through which the debugger called the outermost frame collected so far. */
    private void dropCallingHandles() {
        while (!frames.isEmpty() && frames.get(frames.size() - 1).declaringClass() == MethodHandle.class) {
            frames.remove(frames.size() - 1);
            heights.remove(heights.size() - 1);
        }
    }

    /** Returns only the frame that has reached a probe, without reading the whole stack. */
    static Frame at(Site site, FramePositions positions) {
        return new CallStack(null, site, positions, null, OWN_FRAMES).frames.get(0);
    }

    /** Returns the height of the frame whose probe is running at a site. */
    public static int height(Site site) {
        return site.owner().isJdk()
                ? WALKER.walk(stack -> fromProbe(stack).count()).intValue()
                : height();
    }

    /** Skips the debugger's frames, and returns the frame that called the bridge, followed by its callers. */
    public static Stream<StackWalker.StackFrame> fromProbe(Stream<StackWalker.StackFrame> stack) {
        return stack.dropWhile(it -> !ClassOrigins.isBridge(it.getDeclaringClass()))
                .dropWhile(it -> ClassOrigins.isBridge(it.getDeclaringClass()));
    }

    /** Returns the height of the innermost frame that is neither the debugger's nor the JDK's. */
    public static int height() {
        return WALKER.walk(stack -> stack.map(StackWalker.StackFrame::getDeclaringClass)
                        .dropWhile(type -> ClassOrigins.isDebugger(type) || ClassOrigins.isJdk(type))
                        .count())
                .intValue();
    }

    /** Returns the frames, innermost first. */
    public List<Frame> frames() {
        return frames;
    }

    /** Returns the frames whose height is greater than {@code floor}. The innermost frame is always included. */
    public List<Frame> above(int floor) {
        int count = Math.min(1, frames.size());
        while (count < frames.size() && heights.get(count) > floor) {
            count++;
        }
        return frames.subList(0, count);
    }

    /** Returns a copy of this stack that begins at a level, without the frames further in. */
    public CallStack from(int level) {
        return new CallStack(this, level);
    }

    /**
     * Adds the frames that an exception has already unwound, taken from the exception's stack trace. The added frames
     * begin with the trace's innermost frame that is not the JDK's.
     *
     * @param loaded the loaded classes, among which the trace's class names are looked up
     */
    public CallStack withFramesLeftBy(Throwable thrown, List<Class<?>> loaded) {
        Map<String, Class<?>> byName = new HashMap<>();
        loaded.forEach(type -> byName.putIfAbsent(type.getName(), type));
        List<Frame> left = new ArrayList<>();
        for (StackTraceElement element : thrown.getStackTrace()) {
            Class<?> type = byName.get(element.getClassName());
            if (type != null && ClassOrigins.isDebugger(type) && !left.isEmpty()) {
                break;
            }
            if (type != null && !ClassOrigins.isDebugger(type) && !(left.isEmpty() && ClassOrigins.isJdk(type))) {
                left.add(new TraceFrame(type, element));
            }
        }
        if (!left.isEmpty() && frames.stream().allMatch(it -> ClassOrigins.isJdk(it.declaringClass()))) {
            // The only live frames are the JDK's, which handle the uncaught exception, so drop them.
            frames.clear();
            heights.clear();
        }
        return withEnded(left);
    }

    /** Adds frames that have already ended, as the innermost frames of this stack. */
    public CallStack withEnded(List<Frame> left) {
        frames.addAll(0, left);
        left.forEach(frame -> heights.add(0, heights.isEmpty() ? 1 : heights.get(0) + 1));
        return this;
    }

    /**
     * Returns the stack as it is now, which is this object unless {@link #ended} was called. Returns null if none of
     * the program's frames can continue.
     */
    public @Nullable CallStack live() {
        return ended ? survivors : this;
    }

    /**
     * Marks this stack as a snapshot of earlier frames, some or all of which have since ended.
     *
     * @param now the stack as it is now, if the thread is at a probe
     */
    public CallStack ended(@Nullable CallStack now) {
        survivors = now;
        ended = true;
        frames.stream().filter(LiveFrame.class::isInstance).forEach(it -> ((LiveFrame) it).end());
        return this;
    }

    public boolean hasEnded() {
        return ended;
    }

    /** Returns whether the innermost frames are JDK code that the debugger has called. */
    public boolean isForTheDebugger() {
        return forDebugger;
    }

    public int heightOf(Frame frame) {
        return heights.get(frames.indexOf(frame));
    }

    /**
     * Returns whether code typed at the console is on the stack, as it is in a worker thread when the user has typed an
     * expression that uses a parallel stream.
     */
    public boolean isEvaluating() {
        return evaluating;
    }
}
