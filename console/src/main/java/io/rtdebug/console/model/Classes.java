package io.rtdebug.console.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives access to the debugged program's classes and their class files. */
public interface Classes {
    /** Part of the name of every class that is compiled at the console. */
    String SNIPPET_MARK = "$Rtdebug$";
    /**
     * Returns the class file that {@code loader} has loaded, or would load, under an internal name such as
     * {@code a/B$C}, or null if there is none. It loads no class, and also finds loaded classes that have no file.
     */
    byte @Nullable [] bytes(@Nullable ClassLoader loader, String internalName);

    /**
     * If a class file lacks local variable names, returns a copy that has the names which the debugger shows in that
     * class's stack frames. Otherwise returns the given array itself.
     */
    default byte[] withVariables(byte[] classFile) {
        return classFile;
    }

    /** Returns every loaded class except the debugger's own classes, array classes and hidden classes. */
    List<Class<?>> loaded();
}
