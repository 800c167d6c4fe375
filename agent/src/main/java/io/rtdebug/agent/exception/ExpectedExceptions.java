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

/** The exceptions that a test of JUnit 4 or TestNG is meant to throw. */
final class ExpectedExceptions {
    private ExpectedExceptions() {}

    /** @param test the frame that the runner has called */
    static boolean include(Throwable thrown, Frame test) {
        try {
            return isDeclared(thrown, test) || hasArmedRule(test);
        } catch (ReflectiveOperationException | RuntimeException | LinkageError cannotTell) {
            // A stop too many costs a 'continue'.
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

    /** Its matchers are the user's code, and so are left to the rule; if they refuse, its own failure stops. */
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
