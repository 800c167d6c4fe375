package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.types.JavaType;
import org.jspecify.annotations.Nullable;

/**
 * A variable that is handed to the input.
 *
 * @param console null for a variable of the frame, which is looked up by name each time the code runs
 */
public record InputVariable(
        String name, JavaType type, @Nullable ConsoleVariable console) {}
