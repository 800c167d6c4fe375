package io.rtdebug.console.plugin;

/**
 * An extension of the console. List your implementing class in
 * {@code META-INF/services/io.rtdebug.console.plugin.Plugin}, and put the jar on the class path or in
 * {@code RTDEBUG_HOME/plugins}.
 */
public interface Plugin {
    /** Returns the name by which {@code plugin load} and profiles refer to this plugin. */
    String name();

    /** Returns a one-line description, which the {@code plugin} command shows. */
    default String summary() {
        return "";
    }

    /** Returns whether the {@code standard} profile loads this plugin. */
    default boolean isStandard() {
        return true;
    }

    /** Adds the plugin's features to the console. Called once; if it throws, nothing that it added is kept. */
    void install(Repl repl);
}
