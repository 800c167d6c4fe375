/**
 * The commands, a class for each group. Each parses its arguments, calls an operation and prints the result. The way in
 * is each class's {@code commands()}, or for a built-in plugin its {@code install}.
 */
package io.rtdebug.console.command;
