package io.rtdebug.agent.frame;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.console.model.Frame;
import java.lang.reflect.Proxy;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Iterates over the current thread's frames, reading each frame only when it is asked for. The frames have a method and
 * a line, but no variables.
 */
final class LazyStack implements Iterator<Frame> {
    private static final Object[] NO_SLOTS = {};

    private final Iterator<StackWalker.StackFrame> stack;
    private final FramePositions positions;
    private @Nullable Frame top;
    private @Nullable Frame next;
    private @Nullable String callee;
    private boolean started;
    private boolean gaveUp;

    private LazyStack(Iterator<StackWalker.StackFrame> stack, @Nullable Frame top, FramePositions positions) {
        this.stack = stack;
        this.top = top;
        this.positions = positions;
    }

    /**
     * Passes the current thread's frames to {@code reader}, innermost first, and returns the reader's result. Returns
     * null if the reader came to a frame whose position cannot be found without reading the stack in full. This does
     * the work of {@link StackReader#walk}.
     *
     * @param top the innermost frame, if it has been read already
     */
    static <T> @Nullable T walk(@Nullable Frame top, FramePositions positions, Function<Iterator<Frame>, T> reader) {
        return CallStack.WALKER
                .walk(stack -> {
                    LazyStack frames = new LazyStack(stack.iterator(), top, positions);
                    T result = reader.apply(frames);
                    return frames.gaveUp ? Optional.<T>empty() : Optional.of(result);
                })
                .orElse(null);
    }

    @Override
    public boolean hasNext() {
        while (next == null && !gaveUp && stack.hasNext()) {
            StackWalker.StackFrame frame = stack.next();
            Class<?> type = frame.getDeclaringClass();
            if (ClassOrigins.isDebugger(type)) {
                gaveUp = started;
            } else if (top != null) {
                next = top;
                top = null;
                callee = frame.getMethodName();
            } else {
                int line = frame.getLineNumber();
                // StackWalker reports no line for a frame whose class was retransformed while the frame ran, so give up
                // at such a frame.
                gaveUp = line == -1 && !ClassOrigins.isJdk(type) && !Proxy.isProxyClass(type);
                next = new LiveFrame(
                        new Activation(frame, null, line, NO_SLOTS, true, true), null, callee, positions, null, 0);
                callee = frame.getMethodName();
            }
        }
        started = true;
        return next != null && !gaveUp;
    }

    @Override
    public Frame next() {
        Frame frame = hasNext() ? next : null;
        if (frame == null) {
            throw new NoSuchElementException();
        }
        next = null;
        return frame;
    }
}
