package io.rtdebug.agent.step;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.Proxies;
import io.rtdebug.agent.config.NamePattern;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Frame;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * Decides which code a step passes through without stopping, such as proxies and interceptors.
 *
 * <p>Inside a call of such skipped code, a step stops only in a <i>goal</i>. A goal is the user's own code, or a class
 * related to the class that the step began in: one with the same protection domain, or the same first two parts of the
 * package name. The libraries that an interceptor uses therefore need not be listed as skipped code.
 */
public final class Skips {
    private static final List<String> FROM_THE_START = List.of(
            "org.springframework.aop.*",
            "org.springframework.boot.loader.*",
            "org.springframework.cglib.*",
            "org.springframework.transaction.interceptor.*",
            "org.springframework.util.ReflectionUtils",
            "org.aspectj.runtime.*",
            "org.hibernate.proxy.*",
            "org.mockito.*",
            "net.bytebuddy.*",
            "net.sf.cglib.*",
            "javassist.util.proxy.*",
            "com.google.inject.internal.aop.*",
            "org.jboss.weld.bean.proxy.*",
            "io.quarkus.arc.impl.*",
            "kotlin.reflect.jvm.*",
            "org.codehaus.groovy.reflection.*");

    private final CopyOnWriteArrayList<NamePattern> patterns = new CopyOnWriteArrayList<>();

    public Skips() {
        for (String pattern : FROM_THE_START) {
            add(pattern);
        }
    }

    /** @throws Refusal if the text is not a valid class name pattern */
    public void add(String pattern) {
        patterns.addIfAbsent(NamePattern.of(pattern));
    }

    public List<String> patterns() {
        return patterns.stream().map(NamePattern::text).toList();
    }

    public boolean skips(String internalName) {
        return Proxies.isGenerated(internalName) || NamePattern.anyMatchesClass(patterns, internalName);
    }

    private boolean skips(Class<?> type) {
        return Proxy.isProxyClass(type) || (!ClassOrigins.isJdk(type) && skips(ClassOrigins.internalName(type)));
    }

    /**
     * Returns whether a step passes over the code that the current thread is running. That is the code which has just
     * reported a line to the debugger, or which is loading a class.
     *
     * @param frames how many of the current thread's frames were entered during the step
     * @param start the class that the step began in
     */
    boolean passesOver(int frames, Class<?> start) {
        return CallStack.WALKER.walk(stack -> isPassedOver(
                stack.<Class<?>>map(StackWalker.StackFrame::getDeclaringClass)
                        .dropWhile(it -> ClassOrigins.isDebugger(it) || ClassOrigins.isJdk(it))
                        .limit(frames),
                start));
    }

    /**
     * Returns the first of the given frames, and those of its callers that a step may return to. Both the argument and
     * the result have the innermost frame first.
     */
    List<Frame> returnTargets(List<Frame> frames) {
        Class<?> start = frames.get(0).declaringClass();
        Map<Class<?>, Boolean> isSkipped = new HashMap<>();
        Deque<Frame> kept = new ArrayDeque<>();
        boolean isInside = false;
        for (int level = frames.size() - 1; level > 0; level--) {
            Class<?> type = frames.get(level).declaringClass();
            isInside = isSkipped.computeIfAbsent(type, this::skips) || (isInside && !isGoal(type, start));
            if (!isInside) {
                kept.push(frames.get(level));
            }
        }
        kept.push(frames.get(0));
        return List.copyOf(kept);
    }

    /** Returns whether, from the innermost frame outwards, skipped code comes before any goal. */
    private boolean isPassedOver(Stream<Class<?>> outwards, Class<?> start) {
        return outwards.filter(it -> skips(it) || isGoal(it, start))
                .findFirst()
                .filter(this::skips)
                .isPresent();
    }

    // Classes related to the starting class count as goals because, when the whole program is in jars, the user's own
    // code may not be recognised as such.
    private static boolean isGoal(Class<?> type, Class<?> start) {
        return !ClassOrigins.isJdk(type)
                && (ClassOrigins.isUsers(type)
                        || type.getProtectionDomain() == start.getProtectionDomain()
                        || packageRoot(type).equals(packageRoot(start)));
    }

    /** Returns the first two parts of a class's package name, such as {@code com.acme}. */
    private static String packageRoot(Class<?> type) {
        String name = type.getPackageName();
        int end = name.indexOf('.', name.indexOf('.') + 1);
        return end < 0 ? name : name.substring(0, end);
    }
}
