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

    /** The methods that the code calls, under their real names. */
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
