package io.rtdebug.console.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One method activation of a paused thread. */
public interface Frame {
    Class<?> declaringClass();

    /** The JVM's name: {@code <init>} and {@code lambda$main$0} are not prettified. */
    String methodName();

    String methodDescriptor();

    /** The bare source file name, where the class file has one. */
    @Nullable
    String fileName();

    /** The line, or a negative number where the class file has none. */
    int line();

    /** {@code this}; null in a static method, and in a constructor before {@code super(...)} has returned. */
    @Nullable
    Variable self();

    /**
     * The parameters and locals in scope, in order of declaration. A lambda's captures are among them; those of a local
     * class are not, being {@code val$} fields of {@link #self}.
     */
    List<Variable> variables();

    /** False if neither the class file nor the source gives names, so that the variables are {@code arg0...} and {@code local3}. */
    boolean hasVariableNames();

    /** Whether the names are those of source that compiles to the same code, as the class file has none. */
    default boolean hasNamesFromSource() {
        return false;
    }

    /** For a frame of the record, the heap at its moment; else null. */
    default @Nullable Past past() {
        return null;
    }
}
