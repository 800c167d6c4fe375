package io.rtdebug.console.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The program's classes. */
public interface Classes {
    /** Part of the name of every class that is compiled at the console. */
    String SNIPPET_MARK = "$Rtdebug$";
    /**
     * The class file that {@code loader} has, or would load, under an internal name such as {@code a/B$C}; null if
     * there is none. Loads nothing, and also finds loaded classes that have no file.
     */
    byte @Nullable [] bytes(@Nullable ClassLoader loader, String internalName);

    /** A class file that has no variable names, with those that its frames show in their place. Any other is given back itself. */
    default byte[] withVariables(byte[] classFile) {
        return classFile;
    }

    /** Every loaded class but the debugger's own, arrays and hidden classes. */
    List<Class<?>> loaded();
}
