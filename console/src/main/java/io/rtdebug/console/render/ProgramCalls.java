package io.rtdebug.console.render;

import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs the program's code for one attempt at showing a value, and remembers what is running, should it hang. */
final class ProgramCalls {
    private final Predicate<Class<?>> skipped;
    private volatile @Nullable Object current;
    private volatile boolean abandoned;
    private volatile boolean mayDependOnThread;

    /** A result, or how the call failed. */
    record Outcome<T extends @Nullable Object>(@Nullable T value, String failure) {}

    /** Ends an attempt that nobody waits for any more. */
    static final class Abandoned extends Error {
        private static final long serialVersionUID = 1L;
    }

    /** @param skipped the classes whose code must not be run, as it would not return */
    ProgramCalls(Predicate<Class<?>> skipped) {
        this.skipped = skipped;
    }

    <T extends @Nullable Object> Outcome<T> run(Object subject, Supplier<T> call) {
        if (abandoned) {
            throw new Abandoned();
        }
        if (skipped.test(subject.getClass())) {
            return new Outcome<>(null, "did not return");
        }
        Object outer = current;
        current = subject;
        try {
            return new Outcome<>(call.get(), "");
        } catch (Abandoned e) {
            throw e;
        } catch (Throwable e) {
            mayDependOnThread = true;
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

    /** Notes that code has run which could give another result on another thread. */
    void noteMayDependOnThread() {
        mayDependOnThread = true;
    }

    boolean mayDependOnThread() {
        return mayDependOnThread;
    }

    void abandon() {
        abandoned = true;
    }
}
