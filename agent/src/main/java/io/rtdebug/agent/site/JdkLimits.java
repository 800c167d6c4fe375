package io.rtdebug.agent.site;

import io.rtdebug.agent.code.MethodCode;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AnnotationNode;

/** Lists the parts of the JDK that cannot take a probe, the code that the debugger inserts into a method. */
public final class JdkLimits {
    /**
     * Prefixes of the classes that probes themselves use. {@code ThreadLocal} is among them because a probe reads a
     * thread-local to find out whether it has been reached from another probe.
     */
    private static final List<String> NEEDED_BY_PROBES =
            List.of("java/lang/ThreadLocal", "java/lang/ref/", "java/lang/Rtdebug");

    private static final Set<String> THREAD_METHODS = Set.of(
            "threadLocals",
            "setThreadLocals",
            "terminatingThreadLocals",
            "setTerminatingThreadLocals",
            "isVirtual",
            "exit",
            "clearReferences");

    /**
     * Prefixes of the classes that link code, switch threads or call agents, at times when no other Java code can run.
     */
    private static final List<String> JVM_INTERNALS = List.of(
            "java/lang/invoke/",
            "java/lang/VirtualThread",
            "jdk/internal/vm/",
            "jdk/internal/misc/",
            "sun/instrument/",
            "sun/invoke/");

    private JdkLimits() {}

    /** Returns the reason why a method cannot take probes, or null if it can. */
    public static @Nullable String whyNoProbes(String className, String method) {
        if (className.equals("java/lang/Object")
                || startsWithAny(className, NEEDED_BY_PROBES)
                || (className.equals("java/lang/Thread") && THREAD_METHODS.contains(method))) {
            return "every probe needs it in order to run";
        }
        return isOfTheJvm(className) ? "the JVM runs it where no other Java can" : null;
    }

    public static boolean isOfTheJvm(String className) {
        return startsWithAny(className, JVM_INTERNALS);
    }

    /** Returns whether the JIT may replace calls of a method with the JVM's built-in version, which has no probes. */
    public static boolean isIntrinsic(MethodCode method) {
        List<AnnotationNode> annotations = method.node().visibleAnnotations;
        return annotations != null && annotations.stream().anyMatch(it -> it.desc.endsWith("/IntrinsicCandidate;"));
    }

    private static boolean startsWithAny(String name, List<String> prefixes) {
        for (String prefix : prefixes) {
            if (name.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }
}
