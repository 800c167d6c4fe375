package io.rtdebug.agent.event;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.site.JdkLimits;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/** Tells the program's calls into the JDK from the debugger's, and from those that the JVM makes for itself. */
final class JdkCalls {
    private static final List<String> MACHINERY = List.of("sun.launcher.", "com.sun.tools.javac.launcher.");
    private static final Set<String> JVMS_THREADS = Set.of("main", "DestroyJavaVM");

    private JdkCalls() {}

    /** Of the JDK's frame whose probe is running. */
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
            // The console needs what these are in the middle of: their locks, and their half-made classes.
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
