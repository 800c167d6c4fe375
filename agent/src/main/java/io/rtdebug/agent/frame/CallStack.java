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
 * The current thread's stack at a stop, as the program's frames. A frame's height is the number of frames from the
 * bottom of the stack up to it, which stays the same for as long as it lives.
 */
public final class CallStack {
    /** More than the debugger ever has on the stack above the frame that hit. */
    private static final int OWN_FRAMES = 32;

    public static final StackWalker WALKER = StackWalker.getInstance(
            Set.of(StackWalker.Option.RETAIN_CLASS_REFERENCE, StackWalker.Option.SHOW_REFLECT_FRAMES));

    private final List<Frame> frames = new ArrayList<>();
    private final List<Integer> heights = new ArrayList<>();
    /** Kept for {@code retry}, or the garbage that the console makes would have them collected during the stop. */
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
     * @param top the innermost frame, if a full probe has spilled it
     * @param site where the innermost frame is, if a probe has told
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
                // A stop inside 'step EXPR'. What lies beneath belongs to the stop that it was typed at.
                dropCallingHandles();
                break;
            }
            evaluating |= type.getName().contains(Classes.SNIPPET_MARK);
            isPastBridge |= ClassOrigins.isBridge(type);
            // A frame that is being retried lies beneath its new self, with the JDK's method handles between.
            boolean isRetried = "leave".equals(callee) && calleeType == Spill.class;
            if (isRetried) {
                dropCallingHandles();
            }
            forDebugger |= ClassOrigins.isDebugger(type)
                    && !frames.isEmpty()
                    && frames.stream().allMatch(it -> ClassOrigins.isJdk(it.declaringClass()));
            // What a reload has made up has no lines, and only passes the call on.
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

    /** Those through which the debugger has called the outermost frame so far. */
    private void dropCallingHandles() {
        while (!frames.isEmpty() && frames.get(frames.size() - 1).declaringClass() == MethodHandle.class) {
            frames.remove(frames.size() - 1);
            heights.remove(heights.size() - 1);
        }
    }

    /** Just the frame that has reached a mark. */
    static Frame at(Site site, FramePositions positions) {
        return new CallStack(null, site, positions, null, OWN_FRAMES).frames.get(0);
    }

    /** Of the frame whose probe is running at a site. */
    public static int height(Site site) {
        return site.owner().isJdk()
                ? WALKER.walk(stack -> fromProbe(stack).count()).intValue()
                : height();
    }

    /** From the frame that has called the bridge outwards. */
    public static Stream<StackWalker.StackFrame> fromProbe(Stream<StackWalker.StackFrame> stack) {
        return stack.dropWhile(it -> !ClassOrigins.isBridge(it.getDeclaringClass()))
                .dropWhile(it -> ClassOrigins.isBridge(it.getDeclaringClass()));
    }

    /** Of the innermost frame that is neither the debugger's nor the JDK's. */
    public static int height() {
        return WALKER.walk(stack -> stack.map(StackWalker.StackFrame::getDeclaringClass)
                        .dropWhile(type -> ClassOrigins.isDebugger(type) || ClassOrigins.isJdk(type))
                        .count())
                .intValue();
    }

    /** Innermost first. */
    public List<Frame> frames() {
        return frames;
    }

    /** The frames that are higher than a floor, and the innermost one even if it is not. */
    public List<Frame> above(int floor) {
        int count = Math.min(1, frames.size());
        while (count < frames.size() && heights.get(count) > floor) {
            count++;
        }
        return frames.subList(0, count);
    }

    /** Without the frames further in than a level. */
    public CallStack from(int level) {
        return new CallStack(this, level);
    }

    /** Adds the frames that an exception has come through to get here, from the user's nearest line outwards. */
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
            // Only the JDK's handling of an uncaught exception is still there.
            frames.clear();
            heights.clear();
        }
        return withEnded(left);
    }

    /** Adds frames that are gone, further in than the others. */
    public CallStack withEnded(List<Frame> left) {
        frames.addAll(0, left);
        left.forEach(frame -> heights.add(0, heights.isEmpty() ? 1 : heights.get(0) + 1));
        return this;
    }

    /** The stack as it is now: this one, unless it has {@link #ended}. Null if none of the program's frames can go on. */
    public @Nullable CallStack live() {
        return ended ? survivors : this;
    }

    /**
     * Marks it as a record of frames as they were, some or all of which are gone.
     *
     * @param now the stack as it is, if the thread is at a probe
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

    /** Whether the innermost frames are the JDK's, working for the debugger. */
    public boolean isForTheDebugger() {
        return forDebugger;
    }

    public int heightOf(Frame frame) {
        return heights.get(frames.indexOf(frame));
    }

    /** Whether code typed at the console is on the stack, as in a worker of a parallel stream that was typed. */
    public boolean isEvaluating() {
        return evaluating;
    }
}
