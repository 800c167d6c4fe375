/**
 * Reads lines and runs them, with history, aliases, scripts and plugins. {@code ReadLoop} is the entry point. It knows
 * commands only as entries of the {@code CommandTable}.
 *
 * <p>A <i>script</i> is a file whose lines run as if typed, and a <i>hook</i> is a line that runs automatically. A
 * prompt is <i>withdrawn</i> when it must be given up while its thread stays paused, for example for another thread.
 */
package io.rtdebug.console.repl;
