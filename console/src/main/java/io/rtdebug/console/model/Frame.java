package io.rtdebug.console.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One method activation of a paused thread. */
public interface Frame {
    Class<?> declaringClass();

    /** Returns the method's name as the JVM has it: {@code <init>} and {@code lambda$main$0} are not prettified. */
    String methodName();

    String methodDescriptor();

    /** Returns the source file's name without folders, or null if the class file does not give it. */
    @Nullable
    String fileName();

    /** Returns the line number, or a negative number if the class file has none. */
    int line();

    /**
     * Returns {@code this}. Returns null in a static method, and in a constructor before {@code super(...)} has
     * returned.
     */
    @Nullable
    Variable self();

    /**
     * Returns the parameters and locals in scope, in order of declaration. Variables that a lambda has captured are
     * included. Variables that a local class has captured are not, since they are {@code val$} fields of {@link #self}.
     */
    List<Variable> variables();

    /**
     * Returns false if neither the class file nor the source gives variable names. The variables then have made-up
     * names such as {@code arg0} and {@code local3}.
     */
    boolean hasVariableNames();

    /**
     * Returns whether the variable names were recovered from source that compiles to the same bytecode, because the
     * class file has none.
     */
    default boolean hasNamesFromSource() {
        return false;
    }

    /**
     * Returns the heap as it was at this frame's time, if the frame comes from the recorded execution history. Returns
     * null for a live frame.
     */
    default @Nullable Past past() {
        return null;
    }
}
