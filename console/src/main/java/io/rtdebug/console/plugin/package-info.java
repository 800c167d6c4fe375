/**
 * The public interface for extending the console. The entry point is {@link io.rtdebug.console.plugin.Plugin}, which is
 * given a {@link io.rtdebug.console.plugin.Repl}.
 *
 * <p>A <i>profile</i> is a named set of plugins and settings.
 */
package io.rtdebug.console.plugin;
