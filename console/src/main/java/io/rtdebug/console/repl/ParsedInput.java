package io.rtdebug.console.repl;

import io.rtdebug.console.plugin.Command;
import org.jspecify.annotations.Nullable;

/**
 * One input, classified as a command or as Java.
 *
 * @param command the command; null if the input is Java
 * @param text the command's arguments, or the Java
 * @param hidden the name of a command that was not run because a variable has the same name; otherwise null
 */
record ParsedInput(
        @Nullable Command command, String text, @Nullable String hidden) {}
