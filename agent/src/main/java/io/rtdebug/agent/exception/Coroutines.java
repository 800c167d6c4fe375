package io.rtdebug.agent.exception;

import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;

/**
 * Recognises Kotlin's suspending functions. The compiler turns such a function into a method that is called anew after
 * each suspension, with a saved state that says where to resume.
 */
final class Coroutines {
    private Coroutines() {}

    /**
     * Returns whether a frame may be a coroutine that has suspended. Returns false only if a new call of the frame's
     * method, with the same arguments, is sure to begin at its first line.
     */
    static boolean hasSuspended(Frame frame) {
        if (!frame.methodName().equals("invokeSuspend")) {
            return frame.methodDescriptor().endsWith("Lkotlin/coroutines/Continuation;)Ljava/lang/Object;");
        }
        Variable self = frame.self();
        return self == null
                || !self.isAvailable()
                || PrivateAccess.fields(frame.declaringClass()).stream()
                        .anyMatch(it -> it.getName().equals("label")
                                && !Integer.valueOf(0).equals(PrivateAccess.read(it, self.value())));
    }
}
