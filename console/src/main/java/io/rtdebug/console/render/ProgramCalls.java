package io.rtdebug.console.render;

import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs the program's code for one attempt at showing a value, and remembers what is running, should it hang. */
final class ProgramCalls {
    private final Set<Class<?>> hanging;
    private final boolean allowed;
    private volatile @Nullable Object current;
    private volatile boolean abandoned;

    /** A result, or how the call failed. */
    record Outcome<T extends @Nullable Object>(@Nullable T value, String failure) {}

    /** Ends an attempt that nobody waits for any more. */
    static final class Abandoned extends Error {
        private static final long serialVersionUID = 1L;
    }

    /** @param hanging the classes whose code is known not to return */
    ProgramCalls(Set<Class<?>> hanging, boolean allowed) {
        this.hanging = hanging;
        this.allowed = allowed;
    }

    <T extends @Nullable Object> Outcome<T> run(Object subject, Supplier<T> call) {
        if (abandoned) {
            throw new Abandoned();
        }
        if (!allowed || hanging.contains(subject.getClass())) {
            return new Outcome<>(null, "did not return");
        }
        Object outer = current;
        current = subject;
        try {
            return new Outcome<>(call.get(), "");
        } catch (Abandoned e) {
            throw e;
        } catch (Throwable e) {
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

    void abandon() {
        abandoned = true;
    }
}
