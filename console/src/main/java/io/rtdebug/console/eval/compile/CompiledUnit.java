package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.types.JavaType;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A unit as ECJ compiled it, still inside the stub.
 *
 * @param classes the class files by the compiler's names
 * @param realNames for each class of the stub, the name of the class that it stands for
 * @param home the compiler's name of the class that the unit was put in
 * @param parameters those of the entry method
 * @param used the names of the parameters that the code uses
 * @param assigned the names of those that it assigns
 * @param fields the console's variables that were declared as static fields of the home class
 * @param types of the value, or of each declared variable, with classes by the compiler's names
 * @param method the name and descriptor of a declared method
 */
public record CompiledUnit(
        Map<String, byte[]> classes,
        Map<String, String> realNames,
        String home,
        List<InputVariable> parameters,
        Set<String> used,
        Set<String> assigned,
        List<InputVariable> fields,
        List<JavaType> types,
        boolean declaresType,
        @Nullable String method) {
    public static final String ENTRY = "$evaluate";
    /** Starts the name of a static field of the home class that stands for a variable. */
    public static final String LIVE_PREFIX = "$live$";
}
