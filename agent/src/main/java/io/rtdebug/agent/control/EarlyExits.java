package io.rtdebug.agent.control;

import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.CatchForecast;
import io.rtdebug.agent.frame.LiveFrame;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.agent.instrument.ClassCode;
import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.agent.instrument.MethodCode;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.PrivateAccess;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.render.Listing;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * {@code return}, {@code retry} and {@code throw}. The first two throw a {@link Leave} from the probe, which runs
 * {@code finally} blocks and releases monitors on its way to the last handler of the chosen frame.
 */
final class EarlyExits {
    private final Control control;

    EarlyExits(Control control) {
        this.control = control;
    }

    /** @throws Refusal unless the frame at a level can be left */
    void checkLeave(CallStack stack, int level, boolean retries) {
        checkLive(stack);
        Frame frame = stack.frames().get(level);
        if (frame.methodName().equals("<init>")
                || (retries && frame.methodName().equals("<clinit>"))) {
            throw new Refusal(
                    "a constructor or initialiser cannot be left half done, or run twice; go 'up' to its caller, and do it there");
        }
        boolean enveloped = frame instanceof ProbeFrame probed
                ? probed.site().owner().isEnveloped(probed.site().method())
                : ((LiveFrame) frame).hasFullProbes();
        if (!enveloped) {
            throw new Refusal(Listing.method(frame) + " was entered without full probes, so it cannot be left early; "
                    + (ClassOrigins.isJdk(frame.declaringClass())
                            ? "choose a frame of your own"
                            : "start with include=" + frame.declaringClass().getName()));
        }
        List<Frame> crossed = stack.frames().subList(0, level + 1);
        int catcher = new CatchForecast(control.table).catcher(Leave.class, crossed);
        Optional<Frame> obstacle = catcher <= level
                ? Optional.of(crossed.get(catcher))
                : crossed.subList(0, level).stream()
                        .filter(it -> CatchForecast.isReflection(it)
                                || it.methodName().equals("<clinit>"))
                        .findFirst();
        if (obstacle.isPresent()) {
            throw new Refusal(
                    Listing.method(obstacle.get())
                            + " catches Throwable here, and so would stop the method from being left; step out of that try first");
        }
    }

    void checkLive(CallStack stack) {
        if (stack.hasEnded() || !ThreadState.current().mayThrow) {
            throw new Refusal("these frames have ended, or were not stopped by a probe, so they can only go on");
        }
    }

    void leave(CallStack stack, int level, @Nullable Object value, boolean retries) {
        checkLeave(stack, level, retries);
        Frame frame = stack.frames().get(level);
        Object slot =
                SlotValues.toSlot(Type.getReturnType(frame.methodDescriptor()).getDescriptor(), value);
        ThreadState.current().toThrow = new Leave(slot, retries, stack.heightOf(frame));
    }

    void throwNow(CallStack stack, Throwable exception) {
        checkLive(stack);
        Frame frame = stack.frames().get(0);
        boolean isChecked = !(exception instanceof RuntimeException || exception instanceof Error);
        if (isChecked
                && !declares(frame, exception)
                && new CatchForecast(control.table).catcher(exception.getClass(), List.of(frame)) > 0) {
            throw new Refusal(Listing.method(frame) + " neither catches nor declares "
                    + exception.getClass().getName() + "; wrap it in a RuntimeException");
        }
        ThreadState state = ThreadState.current();
        state.exceptions.noteStop(exception);
        state.toThrow = exception;
    }

    private boolean declares(Frame frame, Throwable exception) {
        byte[] bytes = control.classes.bytes(
                frame.declaringClass().getClassLoader(), Type.getInternalName(frame.declaringClass()));
        MethodCode method =
                bytes == null ? null : new ClassCode(bytes).method(frame.methodName() + frame.methodDescriptor());
        // Only Java has checked exceptions, and a lambda's are its interface's.
        return method == null
                || frame.methodName().contains("lambda$")
                || !String.valueOf(frame.fileName()).endsWith(".java")
                || Stream.<Class<?>>iterate(exception.getClass(), Objects::nonNull, Class::getSuperclass)
                        .map(Type::getInternalName)
                        .anyMatch(method.node().exceptions::contains);
    }

    /** Runs the newest version of a method, as the program's own code. The spill has its original arguments. */
    static @Nullable Object runAgain(Site site, Spill arguments) throws Throwable {
        Class<?> owner = site.owner().type();
        MethodType type = MethodType.fromMethodDescriptorString(site.methodDescriptor(), owner.getClassLoader());
        boolean isStatic = Objects.requireNonNull(
                        Objects.requireNonNull(site.owner().code()).method(site.method()))
                .isStatic();
        MethodHandle method = isStatic
                ? PrivateAccess.lookup().findStatic(owner, site.methodName(), type)
                : PrivateAccess.lookup().findSpecial(owner, site.methodName(), type, owner);
        @Nullable Object[] values = new Object[method.type().parameterCount()];
        Arrays.setAll(
                values, i -> SlotValues.fromSlot(method.type().parameterType(i).descriptorString(), arguments.get(i)));
        return SlotValues.toSlot(
                type.returnType().descriptorString(), method.asFixedArity().invokeWithArguments(values));
    }
}
