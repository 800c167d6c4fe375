package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.types.JavaType;
import org.jspecify.annotations.Nullable;

/**
 * A variable that is passed to the Java typed at the console.
 *
 * @param console the console's own variable that holds the value; null if this is a variable of the stack frame, in
 *     which case it is looked up by name each time the code runs
 */
public record InputVariable(
        String name, JavaType type, @Nullable ConsoleVariable console) {}
