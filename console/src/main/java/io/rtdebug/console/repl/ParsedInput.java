package io.rtdebug.console.repl;

import io.rtdebug.console.plugin.Command;
import org.jspecify.annotations.Nullable;

/**
 * What one input turns out to be.
 *
 * @param command null for Java
 * @param text the command's arguments, or the Java
 * @param hidden the command that a variable of the same name has hidden, if any
 */
record ParsedInput(
        @Nullable Command command, String text, @Nullable String hidden) {}
