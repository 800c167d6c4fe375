/**
 * Reads lines and runs them, with history, aliases, scripts and plugins. {@code ReadLoop} is the way in. It knows
 * commands only as entries of the {@code CommandTable}.
 *
 * <p>A <i>script</i> is a file whose lines run as if typed, and a <i>hook</i> is a line that runs by itself. A prompt
 * is <i>withdrawn</i> when it must give way, as to another thread.
 */
package io.rtdebug.console.repl;
