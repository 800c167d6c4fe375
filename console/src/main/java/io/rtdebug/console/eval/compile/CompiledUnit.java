package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.types.JavaType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The compiler's output for one unit (a declaration, statement or expression that the user typed). The code is still
 * inside the stub, which is a generated copy of the frame's class with no method bodies. The compiler's names for the
 * stub's classes may differ from the real names.
 *
 * @param classes the class files, keyed by the compiler's class names
 * @param realNames maps the compiler's name of each class of the stub to the name of the real class
 * @param home the compiler's name of the class that the unit was put in
 * @param parameters the parameters of the entry method, which is the generated method that wraps the typed code
 * @param used the names of the parameters that the code uses
 * @param assigned the names of the parameters that the code assigns
 * @param fields the console variables that the generated source declares as static fields of the class {@code home}
 * @param types the type of the expression's value, or of each declared variable, using the compiler's class names
 * @param method the name and descriptor of the method that the unit declares; null if it declares none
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
    /**
     * The name prefix of a placeholder for a variable of the frame or of the console. The placeholder is a static field
     * of the class {@link #home}, and the linker redirects each use of it to the real variable.
     */
    public static final String LIVE_PREFIX = "$live$";

    /** Returns the methods that the code calls, under their real class and method names. */
    public List<Handle> calls() {
        List<Handle> calls = new ArrayList<>();
        for (byte[] bytes : classes.values()) {
            ClassNode node = new ClassNode();
            new ClassReader(bytes).accept(node, ClassReader.SKIP_FRAMES);
            node.methods.stream()
                    .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                    .flatMap(it -> it instanceof MethodInsnNode call ? Stream.of(call) : Stream.empty())
                    .map(call -> new Handle(
                            call.getOpcode() == Opcodes.INVOKESTATIC || call.getOpcode() == Opcodes.INVOKESPECIAL
                                    ? Opcodes.H_INVOKESTATIC
                                    : Opcodes.H_INVOKEVIRTUAL,
                            realNames.getOrDefault(call.owner, call.owner),
                            call.name.replace(OpenedMembers.ALIAS, ""),
                            call.desc,
                            false))
                    .forEach(calls::add);
        }
        return calls;
    }
}
