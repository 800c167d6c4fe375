package io.rtdebug.agent.step;

import io.rtdebug.agent.config.NamePattern;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.agent.instrument.ProgramJars;
import io.rtdebug.agent.instrument.Proxies;
import io.rtdebug.console.model.Frame;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The code that a step passes through. Inside a call of such code, a step ends only in the user's own, or in the method
 * that a proxy stands for; so the libraries that an interceptor uses need not be listed.
 */
public final class Skips {
    private static final List<String> FROM_THE_START = List.of(
            "org.springframework.aop.*",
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

    /** One frame, as far as it matters here. */
    private record Call(Class<?> type, String method) {}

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

    boolean skips(String internalName) {
        return Proxies.isGenerated(internalName) || NamePattern.anyMatchesClass(patterns, internalName);
    }

    private boolean skips(Class<?> type) {
        return Proxy.isProxyClass(type) || (!ClassOrigins.isJdk(type) && skips(ClassOrigins.internalName(type)));
    }

    /** @param frames how many of the current thread's, from the one whose probe is running, were entered during the step */
    boolean passesOver(int frames) {
        List<Call> calls = innermost(frames);
        return !calls.isEmpty() && (skips(calls.get(0).type()) || (isInside(calls) && !isGoal(calls)));
    }

    /** Whether the current thread is doing the work of skipped code, within so many frames. */
    boolean isAtWork(int frames) {
        return isInside(innermost(frames));
    }

    private static List<Call> innermost(int frames) {
        return CallStack.WALKER.walk(stack -> stack.dropWhile(it ->
                        ClassOrigins.isDebugger(it.getDeclaringClass()) || ClassOrigins.isJdk(it.getDeclaringClass()))
                .limit(frames)
                .map(it -> new Call(it.getDeclaringClass(), it.getMethodName()))
                .toList());
    }

    /** Of a stack, innermost first, the frames that a step from the first may return to. */
    List<Frame> returnsOf(List<Frame> frames) {
        List<Call> calls = frames.stream()
                .map(it -> new Call(it.declaringClass(), it.methodName()))
                .toList();
        List<Frame> kept = new ArrayList<>();
        // A stop inside an interceptor's library was asked for, and so is the way out of it.
        boolean hasLeftGoal = false;
        for (int i = 0; i < calls.size(); i++) {
            List<Call> rest = calls.subList(i, calls.size());
            boolean isGoal = isGoal(rest);
            if (i == 0 || !(skips(rest.get(0).type()) || (hasLeftGoal && !isGoal && isInside(rest)))) {
                kept.add(frames.get(i));
            }
            hasLeftGoal |= isGoal;
        }
        return kept;
    }

    /** Whether going outwards meets skipped code before a goal. */
    private boolean isInside(List<Call> calls) {
        for (int i = 0; i < calls.size(); i++) {
            if (skips(calls.get(i).type())) {
                return true;
            }
            if (isGoal(calls.subList(i, calls.size()))) {
                return false;
            }
        }
        return false;
    }

    /** Whether the innermost is the user's, or is what the nearest proxy was called for. */
    private static boolean isGoal(List<Call> calls) {
        Call first = calls.get(0);
        if (ClassOrigins.isJdk(first.type())) {
            return false;
        }
        return ProgramJars.isUsers(first.type())
                || calls.stream()
                        .skip(1)
                        .filter(it -> Proxies.isProxy(it.type()))
                        .findFirst()
                        .filter(proxy -> proxy.method().equals(first.method()) && standsFor(proxy.type(), first.type()))
                        .isPresent();
    }

    private static boolean standsFor(Class<?> proxy, Class<?> target) {
        return target.isAssignableFrom(proxy)
                || Arrays.stream(proxy.getInterfaces()).anyMatch(it -> it.isAssignableFrom(target));
    }
}
