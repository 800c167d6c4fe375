package io.rtdebug.agent.exception;

import io.rtdebug.agent.boot.bridge.DroppedArgument;
import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.frame.Activation;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.LiveFrame;
import io.rtdebug.agent.frame.LiveStack;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.reload.EditedMembers;
import io.rtdebug.console.reload.SourceFrame;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Listing;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Implements the commands {@code return}, {@code retry} and {@code throw}.
 *
 * <p>The thread is stopped in a <i>probe</i>, a call to the debugger that the agent has inserted. For {@code return}
 * and {@code retry} the probe throws a {@link Leave}, a special throwable that runs {@code finally} blocks and releases
 * monitors as it unwinds the stack. The frame that the user has chosen catches the {@code Leave} in its
 * <i>envelope</i>, a last handler that the agent has put around the whole method. A frame's <i>level</i> counts from
 * the innermost frame, and its <i>height</i> from the bottom of the stack.
 */
public final class EarlyExits {
    private final CatchForecast forecast;
    private final ProbeTable table;
    private final LoadedClasses classes;
    private final ExceptionCatcher catcher;

    public EarlyExits(CatchForecast forecast, ProbeTable table, LoadedClasses classes, ExceptionCatcher catcher) {
        this.forecast = forecast;
        this.table = table;
        this.classes = classes;
        this.catcher = catcher;
    }

    /** Throws a {@link Refusal} unless the frame at the given level can be made to return early. */
    public void checkLeave(CallStack shown, int level) {
        CallStack live = live(shown);
        checkLeave(live, liveLevel(shown, level, live), false);
    }

    /** Makes the frame at the given level return a value when the thread resumes. */
    public void leave(CallStack shown, int level, @Nullable Object value) {
        CallStack live = live(shown);
        leave(live, liveLevel(shown, level, live), value, false);
    }

    /**
     * Makes the frame at the given level run its method again when the thread resumes, and returns the frame that will
     * run again. If the given frame has ended, or is a library's and has thrown, the nearest live frame that can run
     * again is used instead. See {@link io.rtdebug.console.model.Debuggee#retry}.
     *
     * @param shown the stack that the user sees, which may be a snapshot of frames that have since ended
     * @param isAtAThrow whether the stop is for an exception, in which case the innermost frame may be a library's
     */
    public Frame retry(CallStack shown, int level, boolean isAtAThrow) {
        CallStack live = live(shown);
        Frame selected = shown.frames().get(level);
        int nearest = level;
        if (shown.hasEnded()) {
            nearest = nearestToRetry(live, shown.heightOf(selected))
                    .orElseThrow(
                            () -> new Refusal(
                                    "this frame has ended, and none of yours that is left can be run again; 'continue' goes on"));
        } else if (isAtAThrow && level == 0 && (!isEnveloped(selected) || selected.line() < 1)) {
            nearest = nearestToRetry(live, live.heightOf(selected)).orElse(level);
        }
        leave(live, nearest, null, true);
        return live.frames().get(nearest);
    }

    /** Returns the level of the innermost frame, at or below the given height, whose method can be run again. */
    private static OptionalInt nearestToRetry(CallStack live, int height) {
        return IntStream.range(0, live.frames().size())
                .filter(i -> live.heightOf(live.frames().get(i)) <= height
                        && canBeRetried(live.frames().get(i)))
                .findFirst();
    }

    /**
     * Returns whether a frame's method can be run again. A frame without a line number is refused: its class is a
     * generated proxy, even though that class seems to come from the user's folder.
     */
    private static boolean canBeRetried(Frame frame) {
        return frame.line() > 0 && !frame.methodName().startsWith("<") && isEnveloped(frame);
    }

    static boolean isEnveloped(Frame frame) {
        return frame instanceof ProbeFrame probed
                ? probed.site().owner().isEnveloped(probed.site().method())
                : ((LiveFrame) frame).hasFullProbes();
    }

    private static CallStack live(CallStack shown) {
        CallStack live = shown.live();
        if (live == null || !ProgramThread.current().mayThrow()) {
            throw new Refusal("these frames have ended, or were not stopped by a probe, so they can only go on");
        }
        return live;
    }

    /**
     * Returns the level in the live stack of a frame from the stack that is shown, which may be an earlier snapshot.
     * Throws a {@link Refusal} if that frame has ended.
     */
    private static int liveLevel(CallStack shown, int level, CallStack live) {
        Frame frame = shown.frames().get(level);
        for (int i = 0; i < live.frames().size(); i++) {
            Frame other = live.frames().get(i);
            if (live.heightOf(other) == shown.heightOf(frame)
                    && other.declaringClass() == frame.declaringClass()
                    && other.methodName().equals(frame.methodName())) {
                return i;
            }
        }
        OptionalInt nearest = nearestToRetry(live, shown.heightOf(frame));
        throw new Refusal(Listing.method(frame) + " has ended; "
                + (nearest.isEmpty()
                        ? "'continue' goes on"
                        : "go 'up' to " + Listing.method(live.frames().get(nearest.getAsInt()))
                                + ", which has not, or 'retry' that from here"));
    }

    private void checkLeave(CallStack stack, int level, boolean retries) {
        Frame frame = stack.frames().get(level);
        if (frame.methodName().equals("<init>")
                || (retries && frame.methodName().equals("<clinit>"))) {
            throw new Refusal(
                    "a constructor or initialiser cannot be left half done, or run twice; go 'up' to its caller, and do it there");
        }
        if (!isEnveloped(frame)) {
            throw new Refusal(Listing.method(frame) + " was entered without full probes, so it cannot be left early; "
                    + (ClassOrigins.isJdk(frame.declaringClass())
                            ? "choose a frame of your own"
                            : "start with include=" + frame.declaringClass().getName()));
        }
        if (retries && SourceFrame.isDropped(frame)) {
            throw new Refusal("since the reload, the source no longer has this " + Listing.method(frame)
                    + "; go 'up' to its caller, and 'retry' that");
        }

        Frame obstacle = obstacle(stack, level);
        if (obstacle != null) {
            throw new Refusal(
                    Listing.method(obstacle)
                            + " catches Throwable here, and so would stop the method from being left; step out of that try first");
        }
    }

    /**
     * Returns the frame that would catch or wrap a {@link Leave} on its way to the frame at the given level, or null if
     * there is none.
     */
    @Nullable
    Frame obstacle(CallStack stack, int level) {
        List<Frame> crossed = stack.frames().subList(0, level + 1);
        int catching = forecast.catchClause(Leave.class, crossed);
        return catching <= level
                ? crossed.get(catching)
                : crossed.subList(0, level).stream()
                        .filter(it -> CatchForecast.isReflection(it)
                                || it.methodName().equals("<clinit>"))
                        .findFirst()
                        .orElse(null);
    }

    private void leave(CallStack stack, int level, @Nullable Object value, boolean retries) {
        checkLeave(stack, level, retries);
        Frame frame = stack.frames().get(level);
        Object slot = retries
                ? droppedArguments(frame, stack.heightOf(frame))
                : SlotValues.toSlot(Type.getReturnType(frame.methodDescriptor()).getDescriptor(), value);
        ProgramThread.current().throwOnResume(new Leave(slot, retries, stack.heightOf(frame)));
    }

    /**
     * Returns the original arguments of the parameters that a frame has since assigned. The frame holds those arguments
     * only weakly, so the caller puts them in the {@link Leave}, which keeps them alive until the method is called
     * again.
     */
    static List<Object> droppedArguments(Frame frame, int height) {
        List<Activation> stack = LiveStack.read(Integer.MAX_VALUE);
        List<Object> arguments = new ArrayList<>();
        for (Object slot : stack.get(stack.size() - height).slots()) {
            if (slot instanceof DroppedArgument dropped) {
                arguments.add(Optional.ofNullable(dropped.get())
                        .orElseThrow(() -> new Refusal(Listing.method(frame)
                                + " has assigned a parameter, and the object that was passed has since been collected;"
                                + " go 'up' to a caller, and 'retry' that")));
            }
        }
        return arguments;
    }

    /** Makes the innermost frame throw an exception when the thread resumes. */
    public void throwNow(CallStack shown, Throwable exception) {
        CallStack stack = live(shown);
        liveLevel(shown, 0, stack);
        Frame frame = stack.frames().get(0);
        boolean isChecked = !(exception instanceof RuntimeException || exception instanceof Error);
        if (isChecked
                && !declares(frame, exception)
                && forecast.catchClause(exception.getClass(), List.of(frame)) > 0) {
            throw new Refusal(Listing.method(frame) + " neither catches nor declares "
                    + exception.getClass().getName() + "; wrap it in a RuntimeException");
        }
        catcher.passOver(exception, stack);
        ProgramThread.current().throwOnResume(exception);
    }

    private boolean declares(Frame frame, Throwable exception) {
        byte[] bytes =
                classes.bytes(frame.declaringClass().getClassLoader(), Type.getInternalName(frame.declaringClass()));
        MethodCode method =
                bytes == null ? null : new ClassCode(bytes).method(frame.methodName() + frame.methodDescriptor());
        // Only Java has checked exceptions, and those of a lambda are declared by its interface, not by its method.
        return method == null
                || frame.methodName().contains("lambda$")
                || !String.valueOf(frame.fileName()).endsWith(".java")
                || Stream.<Class<?>>iterate(exception.getClass(), Objects::nonNull, Class::getSuperclass)
                        .map(Type::getInternalName)
                        .anyMatch(method.node().exceptions::contains);
    }

    /**
     * Returns the result of a method whose envelope has caught a {@link Leave}: the value that the user gave to
     * {@code return}, or the result of running the method again.
     *
     * @param spill the method's arguments, as the envelope has copied them out
     */
    @Nullable
    Object resultOf(Leave leave, Spill spill) throws Throwable {
        // A try-with-resources in a frame without probes may have failed to close its resource. That statement has then
        // added the failure to the Leave as a suppressed exception, so throw the failure now.
        Throwable[] failures = leave.getSuppressed();
        if (failures.length > 0) {
            Arrays.stream(failures).skip(1).forEach(failures[0]::addSuppressed);
            throw failures[0];
        }
        return leave.retries() ? runAgain(table.site(spill.site()), spill) : leave.value();
    }

    /**
     * Calls a method again, in its newest version if it has been reloaded. The call counts as the program's code rather
     * than as the debugger's work, so the thread can stop in it.
     */
    private static @Nullable Object runAgain(Site site, Spill arguments) throws Throwable {
        Class<?> owner = site.owner().type();
        MethodType type = MethodType.fromMethodDescriptorString(site.methodDescriptor(), owner.getClassLoader());
        boolean isStatic = Objects.requireNonNull(
                        Objects.requireNonNull(site.owner().code()).method(site.method()))
                .isStatic();
        MethodHandle method = EditedMembers.find(
                isStatic ? Opcodes.H_INVOKESTATIC : Opcodes.H_INVOKESPECIAL, owner, site.methodName(), type);
        @Nullable Object[] values = new Object[method.type().parameterCount()];
        Arrays.setAll(
                values,
                i -> arguments.get(i) instanceof DroppedArgument dropped
                        ? dropped.get()
                        : SlotValues.fromSlot(method.type().parameterType(i).descriptorString(), arguments.get(i)));
        try {
            return SlotValues.toSlot(type.returnType().descriptorString(), method.invokeWithArguments(values));
        } catch (Throwable thrown) {
            Exceptions.storedChain(thrown).forEach(StackTraceRepair::dropRetriedCall);
            throw thrown;
        }
    }
}
