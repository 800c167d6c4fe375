package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.types.ConsoleClass;
import io.rtdebug.console.eval.types.JavaType;
import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodNode;

/**
 * A unit whose classes are defined.
 *
 * @param host the logical name of the class that a declared type is a member of
 * @param classes those that later input may need to name
 * @param types of the value, or of each declared variable
 * @param entry the code to run, unless the unit declares a method or a type
 * @param method the header of a declared method
 * @param body its code
 */
public record LinkedUnit(
        String host,
        Map<String, ConsoleClass> classes,
        List<JavaType> types,
        @Nullable LinkedCode entry,
        @Nullable MethodNode method,
        @Nullable MethodHandle body) {}
