package io.rtdebug.console.render;

import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs the program's code for one attempt at showing a value, and remembers what is running, should it hang. */
final class ProgramCalls {
    private final Predicate<Class<?>> hanging;
    private final @Nullable ThreadTies ties;
    private final Map<Object, String> texts;
    private volatile @Nullable Object current;
    private volatile boolean abandoned;
    private volatile boolean incomplete;

    /** A result, or how the call failed. */
    record Outcome<T extends @Nullable Object>(@Nullable T value, String failure) {}

    /** Ends an attempt that nobody waits for any more. */
    static final class Abandoned extends Error {
        private static final long serialVersionUID = 1L;
    }

    /**
     * @param hanging the classes whose code must not be run, as it would not return
     * @param ties null on the paused thread, which may run anything
     * @param texts by object, what earlier attempts have had from {@code toString}, so that none runs twice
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
        if (ties != null && ties.bindText(subject)) {
            return leaveToPausedThread();
        }
        Outcome<String> outcome = run(subject, () -> String.valueOf(subject.toString()));
        if (outcome.value() != null) {
            texts.put(subject, outcome.value());
        }
        return outcome;
    }

    <T> Outcome<T> iterate(Object container, Supplier<T> call) {
        return ties != null && ties.bindIteration(container) ? leaveToPausedThread() : run(container, call);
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
            // It may have thrown because it is confined to the paused thread.
            incomplete = true;
            return new Outcome<>(null, "threw " + e.getClass().getName());
        } finally {
            current = outer;
        }
    }

    /** The object whose code is running. */
    @Nullable
    Object current() {
        return current;
    }

    /** Whether the paused thread could show more than this attempt has. */
    boolean isIncomplete() {
        return incomplete;
    }

    void abandon() {
        abandoned = true;
    }
}
