package io.rtdebug.agent.frame;

import org.jspecify.annotations.Nullable;

/**
 * One frame as the JVM reported it.
 *
 * @param slots its locals: a reference, or an opaque primitive slot
 * @param newest false if its class has been transformed or redefined since it was entered
 * @param compiled whether it runs JIT-compiled code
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

    /** Empty if the JVM cannot say, since newer ones load the types in it, which may be missing. */
    public String descriptor() {
        try {
            return frame.getDescriptor();
        } catch (TypeNotPresentException | LinkageError missing) {
            return "";
        }
    }
}
