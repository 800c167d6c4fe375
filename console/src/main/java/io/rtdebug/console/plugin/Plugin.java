package io.rtdebug.console.plugin;

/**
 * Adds to the console. List the class in {@code META-INF/services/io.rtdebug.console.plugin.Plugin}, and put the jar
 * on the class path or in {@code RTDEBUG_HOME/plugins}.
 */
public interface Plugin {
    /** The word by which {@code plugin load} and profiles know it. */
    String name();

    /** One line for the {@code plugin} command. */
    default String summary() {
        return "";
    }

    /** Whether the {@code standard} profile loads it. */
    default boolean isStandard() {
        return true;
    }

    /** Called once. If it throws, nothing that it added is kept. */
    void install(Repl repl);
}
