package io.rtdebug.agent.exception;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.Proxies;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * The part of a stack that belongs to a test. Any exception that leaves these frames fails the test, so handlers
 * further out do not count.
 *
 * <p>A test is recognised whichever runner calls it. A test is a method that has a test annotation and is called by
 * reflection, or else the outermost of the user's frames while a framework reports that a test is running. Set-up and
 * tear-down methods count too.
 */
final class TestFrames {
    private static final List<String> ANNOTATIONS =
            List.of("org.junit.", "org.testng.annotations.", "org.spockframework.", "io.cucumber.");

    /** The classes that launch tests. Their callers have started the test run, and are no part of any test. */
    private static final List<String> LAUNCHERS =
            List.of("org.junit.platform.launcher.", "org.junit.runner.JUnitCore", "org.testng.TestRunner");

    /** The test's frames, innermost first; empty if the stack is in no test. */
    final List<Frame> frames;

    TestFrames(CallStack stack, RunningTests running) {
        List<Frame> all = stack.frames();
        int runner =
                (int) all.stream().takeWhile(it -> !Frameworks.isRunner(it)).count();
        int count = toAnnotatedMethod(all.subList(0, runner));
        if (count == 0) {
            count = runner < all.size() ? runner : running.ofThisThread() != null ? toOutermostOfUser(all) : 0;
        }
        frames = all.subList(0, count);
    }

    /**
     * Returns the number of frames up to the outermost method with a test annotation, including the reflection frames
     * that call it. Returns 0 if there is no such method.
     */
    private static int toAnnotatedMethod(List<Frame> frames) {
        for (int level = frames.size() - 2; level >= 0; level--) {
            if (isCalledAsATest(frames.get(level), frames.get(level + 1))) {
                int count = level + 1;
                while (count < frames.size() && CatchForecast.isReflection(frames.get(count))) {
                    count++;
                }
                return count;
            }
        }
        return 0;
    }

    private static int toOutermostOfUser(List<Frame> frames) {
        int count = 0;
        for (int level = 0; level < frames.size() && !isLauncher(frames.get(level)); level++) {
            count = ClassOrigins.isUsers(frames.get(level).declaringClass()) ? level + 1 : count;
        }
        return count;
    }

    static boolean isLauncher(Frame frame) {
        return isLauncher(frame.declaringClass().getName());
    }

    static boolean isLauncher(String className) {
        return LAUNCHERS.stream().anyMatch(className::startsWith);
    }

    /** Returns whether {@code callee} has a test annotation, and its caller {@code frame} calls it by reflection. */
    static boolean isCalledAsATest(Frame callee, Frame frame) {
        try {
            Method method = CatchForecast.isReflection(frame) && mayBeBlamed(callee) ? methodOf(callee) : null;
            return method != null && hasTestAnnotation(method, new HashSet<>());
        } catch (RuntimeException | LinkageError unreadable) {
            return false;
        }
    }

    /** Returns a frame's method, or null for a constructor or a static initialiser. */
    static @Nullable Method methodOf(Frame frame) {
        return Arrays.stream(frame.declaringClass().getDeclaredMethods())
                .filter(it -> it.getName().equals(frame.methodName())
                        && Type.getMethodDescriptor(it).equals(frame.methodDescriptor()))
                .findFirst()
                .orElse(null);
    }

    /**
     * Returns whether an element has a test annotation, directly or as a meta-annotation. For example, jqwik's
     * {@code @Property} is annotated with the JUnit Platform's {@code @Testable}.
     */
    private static boolean hasTestAnnotation(AnnotatedElement element, Set<Class<?>> seen) {
        return Stream.of(element.getAnnotations())
                .map(Annotation::annotationType)
                .filter(seen::add)
                .anyMatch(type -> type.getName().endsWith("Test")
                        || ANNOTATIONS.stream().anyMatch(type.getName()::startsWith)
                        || hasTestAnnotation(type, seen));
    }

    /** Returns the frame of the test method, or null if none of the user's code is running. */
    @Nullable
    Frame test() {
        return frames.stream()
                .filter(it -> mayBeBlamed(it) && !isBridge(it))
                .reduce((inner, outer) -> outer)
                .orElse(null);
    }

    /**
     * Returns whether a frame's method is one that a compiler has generated only to call another method, which runs in
     * the next frame inwards.
     */
    private boolean isBridge(Frame frame) {
        int level = frames.indexOf(frame);
        Frame callee = level == 0 ? null : frames.get(level - 1);
        return callee != null
                && mayBeBlamed(callee)
                && ((frame.line() < 0 && callee.line() > 0)
                        || (callee.methodName().equals(frame.methodName()) && !EarlyExits.isEnveloped(frame)));
    }

    /**
     * Returns the arguments that distinguish one call of a parameterized test from the next. A parameter that the test
     * assigns to is left out, since that parameter may no longer hold the value that was passed.
     */
    static List<Variable> argumentsOf(Frame test, String name, CatchForecast forecast) {
        List<Variable> arguments = test.variables().stream()
                .filter(it -> it.parameterIndex() >= 0
                        && it.isAvailable()
                        && !it.name().startsWith("$"))
                .filter(it -> forecast.positions(test).stream()
                        .noneMatch(at -> at.code().assignsParameter(it.parameterIndex())))
                .filter(it -> it.value() == null || !it.value().getClass().isHidden())
                .filter(it -> it.value() == null
                        || !Frameworks.isTestLibrary(it.value().getClass().getName()))
                .toList();
        // JUnit 4 passes a parameterized test its arguments in fields, and puts only an index in the test's name, so
        // show the test instance instead.
        Variable self = test.self();
        boolean isNumbered = test.methodDescriptor().startsWith("()")
                && name.matches(".*\\[\\d+].*")
                && !test.methodName().startsWith("lambda$");
        return isNumbered && self != null && self.isAvailable() ? List.of(self) : arguments;
    }

    static boolean isTestLibrary(Frame frame) {
        return Frameworks.isTestLibrary(frame.declaringClass().getName())
                && !ClassOrigins.isUnpacked(frame.declaringClass().getProtectionDomain());
    }

    static boolean mayBeBlamed(Frame frame) {
        return !ClassOrigins.isJdk(frame.declaringClass())
                && !isTestLibrary(frame)
                && !Proxies.isProxy(frame.declaringClass());
    }
}
