package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import org.jspecify.annotations.Nullable;

/** One name in a frame map: a local, a parameter, or {@code this}. */
public interface Variable {
    String name();

    /** The erased declared type, as a JVM field descriptor. */
    String descriptor();

    /** The declared type as a JVM generic signature, where the class file has one. */
    @Nullable
    String signature();

    /** Which of its method's parameters it is, from 0; negative for any other variable. */
    default int parameterIndex() {
        return -1;
    }

    /** False where the JVM cannot vouch for the value; {@link #value} must not be used then. */
    boolean isAvailable();

    default String whyUnavailable() {
        return "the JIT compiler may have dropped it; " + whyReadOnly();
    }

    /** The current value, a primitive in its own box. */
    @Nullable
    Object value();

    /** Why an assignment would not reach the program, and the mend; null if it would. */
    @Nullable
    String whyReadOnly();

    /**
     * Sets the value that the program sees when it goes on.
     *
     * @throws Refusal if the value cannot reach the program
     */
    void assign(@Nullable Object value);
}
