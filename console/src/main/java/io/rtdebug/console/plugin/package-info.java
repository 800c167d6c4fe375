/**
 * The public interface for adding to the console. The way in is {@link io.rtdebug.console.plugin.Plugin}, which is
 * handed a {@link io.rtdebug.console.plugin.Repl}.
 *
 * <p>A <i>profile</i> is a named set of plugins and settings.
 */
package io.rtdebug.console.plugin;
