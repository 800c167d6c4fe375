package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.types.ConsoleClass;
import io.rtdebug.console.eval.types.JavaType;
import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodNode;

/**
 * A unit (one declaration, statement or expression that the user typed) whose classes have been defined in the JVM. A
 * logical name is the internal name by which later inputs refer to such a class.
 *
 * @param host the logical name of the generated class that holds the unit's code. Any types that the unit declares are
 *     members of this class.
 * @param hostType that generated class
 * @param classes the classes that later inputs may need to name, keyed by logical name
 * @param types the type of the expression's value, or of each declared variable
 * @param entry the code to run; null if the unit declares a method or a type
 * @param method the declaration, without code, of the method that the unit declares
 * @param body the code of the method that the unit declares
 */
public record LinkedUnit(
        String host,
        Class<?> hostType,
        Map<String, ConsoleClass> classes,
        List<JavaType> types,
        @Nullable LinkedCode entry,
        @Nullable MethodNode method,
        @Nullable MethodHandle body) {}
