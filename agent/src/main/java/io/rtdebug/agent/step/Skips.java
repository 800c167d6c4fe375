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
 * The code that a step passes through. Inside a call of such code, a step ends only in a <i>goal</i>: the user's own code,
 * or kin of the class that the step began in. So the libraries that an interceptor uses need not be listed.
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

    /** @throws Refusal if it is no pattern */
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
     * Whether a step passes over the code whose probe is running, or that is loading a class.
     *
     * @param frames how many of the current thread's were entered during the step
     * @param start the class that the step began in
     */
    boolean passesOver(int frames, Class<?> start) {
        return CallStack.WALKER.walk(stack -> isPassedOver(
                stack.<Class<?>>map(StackWalker.StackFrame::getDeclaringClass)
                        .dropWhile(it -> ClassOrigins.isDebugger(it) || ClassOrigins.isJdk(it))
                        .limit(frames),
                start));
    }

    /** Of a stack, innermost first, the frames that a step from the first may return to. */
    List<Frame> returnsOf(List<Frame> frames) {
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

    /** Whether going outwards meets skipped code before a goal. */
    private boolean isPassedOver(Stream<Class<?>> outwards, Class<?> start) {
        return outwards.filter(it -> skips(it) || isGoal(it, start))
                .findFirst()
                .filter(this::skips)
                .isPresent();
    }

    // Kin stand in for the user's own code in a program that is all in jars.
    private static boolean isGoal(Class<?> type, Class<?> start) {
        return !ClassOrigins.isJdk(type)
                && (ClassOrigins.isUsers(type)
                        || type.getProtectionDomain() == start.getProtectionDomain()
                        || owner(type).equals(owner(start)));
    }

    /** Such as {@code com.acme}. */
    private static String owner(Class<?> type) {
        String name = type.getPackageName();
        int end = name.indexOf('.', name.indexOf('.') + 1);
        return end < 0 ? name : name.substring(0, end);
    }
}
