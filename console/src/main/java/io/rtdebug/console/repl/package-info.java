/**
 * Reads lines and runs them, with history, aliases, scripts and plugins. {@code ReadLoop} is the entry point. This
 * package knows commands only as entries of the {@code CommandTable}.
 *
 * <p>A <i>script</i> is a file whose lines run as if typed, and a <i>hook</i> is a line that runs automatically. A
 * prompt is <i>withdrawn</i> when a thread must give it up while staying paused, for example so that another stopped
 * thread can have it.
 */
package io.rtdebug.console.repl;
