package io.rtdebug.agent.event;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.site.JdkLimits;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/**
 * Decides who has called a JDK method that has a probe (a call to the debugger that the agent has inserted): the
 * program, the debugger, or the JVM for its own purposes.
 */
final class JdkCalls {
    private static final List<String> MACHINERY = List.of("sun.launcher.", "com.sun.tools.javac.launcher.");
    private static final Set<String> JVMS_THREADS = Set.of("main", "DestroyJavaVM");

    private JdkCalls() {}

    /** Returns whether the JDK method whose probe is running was called on behalf of the program. */
    static boolean isTheProgramsOwn() {
        return CallStack.WALKER.walk(
                stack -> isTheProgramsOwn(CallStack.fromProbe(stack).iterator()));
    }

    private static boolean isTheProgramsOwn(Iterator<StackWalker.StackFrame> frames) {
        boolean isInALoader = frames.hasNext() && isLoader(frames.next().getDeclaringClass());
        while (frames.hasNext()) {
            StackWalker.StackFrame frame = frames.next();
            Class<?> type = frame.getDeclaringClass();
            if (ClassOrigins.isDebugger(type) || !ClassOrigins.isJdk(type)) {
                return !ClassOrigins.isDebugger(type);
            }
            // Do not stop inside class loading, JVM internals, a launcher or a static initialiser. Such code holds
            // locks, and has classes half loaded or half initialised, that the console needs.
            if ((isLoader(type) && !isInALoader)
                    || JdkLimits.isOfTheJvm(ClassOrigins.internalName(type))
                    || MACHINERY.stream().anyMatch(type.getName()::startsWith)
                    || frame.getMethodName().equals("<clinit>")) {
                return false;
            }
        }
        Thread thread = Thread.currentThread();
        ThreadGroup group = thread.getThreadGroup();
        return group != null
                && group.getParent() != null
                && !thread.getClass().getName().startsWith("jdk.internal.")
                && !JVMS_THREADS.contains(thread.getName());
    }

    private static boolean isLoader(Class<?> type) {
        return ClassLoader.class.isAssignableFrom(type);
    }
}
