package io.rtdebug.agent.exception;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Recognises the exceptions that a JUnit 4 or TestNG test is meant to throw. */
final class ExpectedExceptions {
    private ExpectedExceptions() {}

    /**
     * Returns whether a test expects an exception, by its annotation or by an {@code ExpectedException} rule.
     *
     * @param test the frame of the test method that the runner has called
     */
    static boolean include(Throwable thrown, Frame test) {
        try {
            return isDeclared(thrown, test) || hasArmedRule(test);
        } catch (ReflectiveOperationException | RuntimeException | LinkageError cannotTell) {
            // If in doubt, stop: a needless stop only costs the user a 'continue'.
            return false;
        }
    }

    private static boolean isDeclared(Throwable thrown, Frame test) throws ReflectiveOperationException {
        Method method = TestFrames.methodOf(test);
        if (method == null) {
            return false;
        }
        Annotation junit = annotation(method, "org.junit.Test");
        if (junit != null && ((Class<?>) value(junit, "expected")).isInstance(thrown)) {
            return true;
        }
        for (AnnotatedElement element : List.of(method, method.getDeclaringClass())) {
            Annotation testNg = annotation(element, "org.testng.annotations.Test");
            if (testNg != null && isExpectedBy(testNg, thrown)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isExpectedBy(Annotation test, Throwable thrown) throws ReflectiveOperationException {
        Pattern message = Pattern.compile((String) value(test, "expectedExceptionsMessageRegExp"), Pattern.DOTALL);
        return Arrays.stream((Class<?>[]) value(test, "expectedExceptions")).anyMatch(it -> it.isInstance(thrown))
                && (message.pattern().equals(".*")
                        || (thrown.getMessage() != null
                                && message.matcher(thrown.getMessage()).matches()));
    }

    private static @Nullable Annotation annotation(AnnotatedElement element, String name) {
        return Arrays.stream(element.getAnnotations())
                .filter(it -> it.annotationType().getName().equals(name))
                .findFirst()
                .orElse(null);
    }

    private static Object value(Annotation annotation, String name) throws ReflectiveOperationException {
        return annotation.annotationType().getMethod(name).invoke(annotation);
    }

    /**
     * Returns whether the test has an {@code ExpectedException} rule that has been told to expect an exception, of
     * whatever kind. The rule's matchers are the user's code, so they are not run here. If they reject the exception,
     * the rule throws a failure of its own, and the debugger stops for that.
     */
    private static boolean hasArmedRule(Frame test) throws ReflectiveOperationException {
        Variable self = test.self();
        Object instance = self != null && self.isAvailable() ? self.value() : null;
        for (Class<?> type = instance == null ? null : instance.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (field.getType().getName().equals("org.junit.rules.ExpectedException") && field.trySetAccessible()) {
                    Method isArmed = field.getType().getDeclaredMethod("isAnyExceptionExpected");
                    if (isArmed.trySetAccessible() && (Boolean) isArmed.invoke(field.get(instance))) {
                        return true;
                    }
                }
            }
        }
        return false;
    }
}
