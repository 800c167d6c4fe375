package io.rtdebug.console.plugin;

import java.util.function.Consumer;

/** Runs around each piece of Java that is typed at the prompt. */
@FunctionalInterface
public interface EvaluationWrapper {
    /**
     * Called on the paused thread.
     *
     * @param evaluation compiles, runs and prints the Java that it is given; let what it throws pass, for the console
     *     to report
     */
    void evaluate(String java, Consumer<String> evaluation);
}
