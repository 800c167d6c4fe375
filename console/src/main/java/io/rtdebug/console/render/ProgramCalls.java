package io.rtdebug.console.render;

import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes the calls into the program's code, such as {@code toString} or iteration, during one attempt at showing a
 * value. It remembers which object's code is running, so that the culprit is known if the attempt hangs. An attempt
 * runs either on a helper thread ({@link TrialThread}), or on the thread that is paused in the debugger.
 */
final class ProgramCalls {
    private final Predicate<Class<?>> hanging;
    private final @Nullable ThreadTies ties;
    private final Map<Object, String> texts;
    private volatile @Nullable Object current;
    private volatile boolean abandoned;
    private volatile boolean incomplete;

    /** The result of a call. If the call failed, {@code value} is null and {@code failure} says how. */
    record Outcome<T extends @Nullable Object>(@Nullable T value, String failure) {}

    /** Thrown on the helper thread to end an attempt that is no longer being waited for. */
    static final class Abandoned extends Error {
        private static final long serialVersionUID = 1L;
    }

    /**
     * Prepares for one attempt.
     *
     * @param hanging tests for the classes whose code must not be run, because that code is expected to hang
     * @param ties tells which objects must be left to the paused thread; null if the attempt is on the paused thread,
     *     which may run anything
     * @param texts the {@code toString} results of earlier attempts, by object, so that no {@code toString} runs twice
     */
    ProgramCalls(Predicate<Class<?>> hanging, @Nullable ThreadTies ties, Map<Object, String> texts) {
        this.hanging = hanging;
        this.ties = ties;
        this.texts = texts;
    }

    Outcome<String> text(Object subject) {
        String known = texts.get(subject);
        if (known != null) {
            return new Outcome<>(known, "");
        }
        if (ties != null && ties.isToStringTied(subject)) {
            return leaveToPausedThread();
        }
        Outcome<String> outcome = run(subject, () -> String.valueOf(subject.toString()));
        if (outcome.value() != null) {
            texts.put(subject, outcome.value());
        }
        return outcome;
    }

    <T> Outcome<T> iterate(Object container, Supplier<T> call) {
        return ties != null && ties.isIterationTied(container) ? leaveToPausedThread() : run(container, call);
    }

    private <T> Outcome<T> leaveToPausedThread() {
        incomplete = true;
        return new Outcome<>(null, "was left to the paused thread");
    }

    <T extends @Nullable Object> Outcome<T> run(Object subject, Supplier<T> call) {
        if (abandoned) {
            throw new Abandoned();
        }
        if (hanging.test(subject.getClass())) {
            return new Outcome<>(null, "did not return");
        }
        Object outer = current;
        current = subject;
        try {
            return new Outcome<>(call.get(), "");
        } catch (Abandoned e) {
            throw e;
        } catch (Throwable e) {
            // The call may have thrown only because the object may be used only on the paused thread, and this is the
            // helper thread.
            incomplete = true;
            return new Outcome<>(null, "threw " + e.getClass().getName());
        } finally {
            current = outer;
        }
    }

    /** Returns the object whose code is running, or null if there is none. */
    @Nullable
    Object current() {
        return current;
    }

    /** Returns whether an attempt on the paused thread might show more than this attempt has. */
    boolean isIncomplete() {
        return incomplete;
    }

    void abandon() {
        abandoned = true;
    }
}
