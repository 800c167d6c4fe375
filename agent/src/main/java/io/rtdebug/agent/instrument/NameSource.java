package io.rtdebug.agent.instrument;

import org.jspecify.annotations.Nullable;

/** Where the names of a class that was compiled without {@code -g} may come from. */
public interface NameSource {
    /**
     * The class as its source compiles with {@code -g}; null if it is not found or does not compile. It need not be the
     * source that the class came from.
     *
     * @param version the class file's major one
     */
    byte @Nullable [] compileWithNames(ProbedClass type, int version);
}
