package io.rtdebug.console.plugin;

import java.util.function.Consumer;

/** Wraps the evaluation of each piece of Java that the user types at the prompt. */
@FunctionalInterface
public interface EvaluationWrapper {
    /**
     * Handles one piece of Java that the user typed, on the paused thread.
     *
     * @param evaluation compiles and runs the Java that it is given, and prints the result; let its exceptions
     *     propagate, so that the console reports them
     */
    void evaluate(String java, Consumer<String> evaluation);
}
