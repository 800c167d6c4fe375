package io.rtdebug.agent.site;

import io.rtdebug.agent.code.MethodCode;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AnnotationNode;

/** The parts of the JDK that cannot take a probe. */
public final class JdkLimits {
    /** A probe asks a thread-local whether it has been reached from another probe. */
    private static final List<String> NEEDED_BY_PROBES =
            List.of("java/lang/ThreadLocal", "java/lang/ref/", "java/lang/Rtdebug");

    private static final Set<String> OF_THREAD = Set.of(
            "threadLocals",
            "setThreadLocals",
            "terminatingThreadLocals",
            "setTerminatingThreadLocals",
            "isVirtual",
            "exit",
            "clearReferences");

    /** These link code, switch threads or call agents, in states where no other Java can run. */
    private static final List<String> OF_THE_JVM = List.of(
            "java/lang/invoke/",
            "java/lang/VirtualThread",
            "jdk/internal/vm/",
            "jdk/internal/misc/",
            "sun/instrument/",
            "sun/invoke/");

    private JdkLimits() {}

    /** Null if it can. */
    public static @Nullable String whyNoProbes(String className, String method) {
        if (className.equals("java/lang/Object")
                || startsWithAny(className, NEEDED_BY_PROBES)
                || (className.equals("java/lang/Thread") && OF_THREAD.contains(method))) {
            return "every probe needs it in order to run";
        }
        return isOfTheJvm(className) ? "the JVM runs it where no other Java can" : null;
    }

    public static boolean isOfTheJvm(String className) {
        return startsWithAny(className, OF_THE_JVM);
    }

    /** Whether compiled callers may run the JVM's own version of it, which has no probes. */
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
