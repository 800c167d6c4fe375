package io.rtdebug.agent.frame;

import org.jspecify.annotations.Nullable;

/**
 * One stack frame, as the JVM reported it.
 *
 * @param slots the frame's local variable slots, each holding a reference or the JDK's opaque wrapper of a primitive
 * @param newest false if the frame's class has been retransformed or redefined since the method was entered
 * @param compiled whether the frame runs JIT-compiled code
 */
@SuppressWarnings("ArrayRecordComponent") // It is the JVM's own array, and activations are never compared.
public record Activation(
        StackWalker.StackFrame frame,
        @Nullable String fileName,
        int line,
        @Nullable Object[] slots,
        boolean newest,
        boolean compiled) {
    public Class<?> type() {
        return frame.getDeclaringClass();
    }

    public String methodName() {
        return frame.getMethodName();
    }

    /**
     * Returns the method's descriptor, or an empty string if the JVM cannot supply it. Newer JVMs load the types that
     * the descriptor names, and those types may be missing.
     */
    public String descriptor() {
        try {
            return frame.getDescriptor();
        } catch (TypeNotPresentException | LinkageError missing) {
            return "";
        }
    }
}
