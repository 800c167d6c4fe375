package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import org.jspecify.annotations.Nullable;

/** A variable of a stack frame: a local, a parameter, or {@code this}. */
public interface Variable {
    String name();

    /** Returns the erased declared type, as a JVM field descriptor. */
    String descriptor();

    /** Returns the declared type as a JVM generic signature, or null if the class file has none. */
    @Nullable
    String signature();

    /**
     * Returns the variable's index among its method's parameters, from 0, or a negative number if it is not a
     * parameter.
     */
    default int parameterIndex() {
        return -1;
    }

    /** Returns false if the JVM cannot give a reliable value. {@link #value} must not be used then. */
    boolean isAvailable();

    default String whyUnavailable() {
        return "the JIT compiler may have dropped it; " + whyReadOnly();
    }

    /** Returns the current value. A primitive is boxed in its own wrapper class. */
    @Nullable
    Object value();

    /**
     * Returns a message that says why an assignment would not reach the program, and what to do about it. Returns null
     * if the variable can be assigned.
     */
    @Nullable
    String whyReadOnly();

    /**
     * Sets the value that the program sees when it goes on.
     *
     * @throws Refusal if the value cannot reach the program
     */
    void assign(@Nullable Object value);
}
