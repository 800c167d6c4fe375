package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Finds the names of the variables that a lambda captures, which the Eclipse compiler (ECJ) leaves out of the lambda's
 * local variable table. Each captured variable is named after the variable that the enclosing method loads to create
 * the lambda.
 */
final class CaptureNames {
    private CaptureNames() {}

    /** Names the captured variables of each lambda that {@code maker} creates, and of the lambdas nested in them. */
    static void find(MethodCode maker, Map<String, MethodCode> methods) {
        for (int index = 0; index < maker.size(); index++) {
            if (maker.instruction(index) instanceof InvokeDynamicInsnNode dynamic
                    && dynamic.bsmArgs.length > 1
                    && dynamic.bsmArgs[1] instanceof Handle body
                    && body.getOwner().equals(maker.owner())) {
                MethodCode lambda = methods.get(body.getName() + body.getDesc());
                if (lambda != null && isEcjLambda(lambda) && lambda.captures() == null) {
                    lambda.setCaptures(loadedBefore(maker, index, Type.getArgumentTypes(dynamic.desc), lambda));
                    find(lambda, methods);
                }
            }
        }
    }

    /**
     * Returns whether a method has ECJ's form of name for a lambda: {@code lambda$0}, where javac's is
     * {@code lambda$main$0}.
     */
    static boolean isEcjLambda(MethodCode method) {
        return method.name().startsWith("lambda$") && method.name().lastIndexOf('$') == "lambda".length();
    }

    private static List<VariableLayout.Local> loadedBefore(
            MethodCode maker, int index, Type[] captured, MethodCode lambda) {
        List<VariableLayout.Local> captures = new ArrayList<>();
        int slot = 0;
        for (int i = 0; i < captured.length; slot += captured[i++].getSize()) {
            int at = index - captured.length + i;
            if (at < 0 || !(maker.instruction(at) instanceof VarInsnNode load) || load.getOpcode() > Opcodes.ALOAD) {
                return List.of();
            }
            for (VariableLayout.Local local : maker.scope(index).locals()) {
                if (local.slot() == load.var && (slot > 0 || lambda.isStatic())) {
                    captures.add(new VariableLayout.Local(
                            local.name(), captured[i].getDescriptor(), local.signature(), slot, null));
                }
            }
        }
        return captures;
    }
}
