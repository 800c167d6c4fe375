/**
 * The console's commands, with one class for each group. A command parses its arguments, calls an operation from
 * {@code console.operation}, and prints the result. The entry point of each class is {@code commands()}, or
 * {@code install} for a built-in plugin.
 */
package io.rtdebug.console.command;
