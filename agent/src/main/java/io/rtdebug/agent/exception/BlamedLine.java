package io.rtdebug.agent.exception;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.frame.Activation;
import io.rtdebug.agent.frame.LiveStack;
import io.rtdebug.agent.frame.TraceFrame;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.render.Exceptions;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Finds the line of the user's code to show for a test failure that is raised while none of the user's code is on the
 * stack.
 */
final class BlamedLine {
    /**
     * Matches a position written as in a stack trace, which is how Mockito, AssertJ and JUnit's rules name a line in a
     * message.
     */
    private static final Pattern PLACE = Pattern.compile("\\bat ([\\w.$]+)\\.([\\w$<>]+)\\(([^():\\s]+):(\\d{1,6})\\)");

    private final LoadedClasses classes;

    BlamedLine(LoadedClasses classes) {
        this.classes = classes;
    }

    /**
     * Returns the user's line that a failure's message names or else, for an {@link AssertionError}, the last line of
     * the current test. Returns null if there is neither.
     */
    @Nullable
    Frame of(Throwable failure) {
        Frame named = inMessage(failure);
        Method test = named == null && failure instanceof AssertionError ? currentTest() : null;
        return test == null ? named : endOf(test);
    }

    /** Returns the first of the user's lines that a failure's message names, or null if there is none. */
    @Nullable
    Frame inMessage(Throwable failure) {
        Matcher place = PLACE.matcher(String.valueOf(failure.getMessage()));
        while (place.find()) {
            Class<?> type = usersClass(place.group(1));
            if (type != null) {
                return frame(type, place.group(2), place.group(3), Integer.parseInt(place.group(4)));
            }
        }
        return null;
    }

    /**
     * Returns the user's frames, innermost first, from the stack trace of the deepest cause whose trace has any frame
     * of the user's.
     */
    List<Frame> inStackTraces(Throwable failure) {
        Map<String, Class<?>> users = new HashMap<>();
        classes.probeable().stream().filter(ClassOrigins::isUsers).forEach(it -> users.put(it.getName(), it));
        return Exceptions.chain(failure).stream()
                .map(cause -> Arrays.stream(cause.getStackTrace())
                        // The user's own main method may have called the test launcher, but is no part of the test.
                        .takeWhile(it -> !TestFrames.isLauncher(it.getClassName()))
                        .filter(it -> users.containsKey(it.getClassName()))
                        .<Frame>map(it -> new TraceFrame(Objects.requireNonNull(users.get(it.getClassName())), it))
                        .toList())
                .reduce(List.of(), (outer, deeper) -> deeper.isEmpty() ? outer : deeper);
    }

    /**
     * Returns the user's loaded class that has the given name, or null if there is none. The name may leave out the
     * package.
     */
    private @Nullable Class<?> usersClass(String name) {
        return classes.probeable().stream()
                .filter(it -> (it.getName().equals(name) || it.getName().endsWith("." + name))
                        && ClassOrigins.isUsers(it)
                        && !Frameworks.isTestLibrary(it.getName()))
                .findFirst()
                .orElse(null);
    }

    /**
     * Finds the running test method from the locals of JUnit's frames: a {@code FrameworkMethod} in JUnit 4, and an
     * {@code ExtensionContext} in later versions. Returns null if it cannot be found.
     */
    private static @Nullable Method currentTest() {
        for (Activation activation : LiveStack.read(Integer.MAX_VALUE)) {
            for (Object slot : activation.slots()) {
                String type = slot == null ? "" : slot.getClass().getName();
                String getter = type.equals("org.junit.runners.model.FrameworkMethod")
                        ? "getMethod"
                        : type.equals("org.junit.jupiter.engine.descriptor.MethodExtensionContext")
                                ? "getRequiredTestMethod"
                                : null;
                if (slot != null && getter != null) {
                    try {
                        return (Method) slot.getClass().getMethod(getter).invoke(slot);
                    } catch (ReflectiveOperationException | ClassCastException anotherVersion) {
                        return null;
                    }
                }
            }
        }
        return null;
    }

    private @Nullable Frame endOf(Method test) {
        Class<?> type = test.getDeclaringClass();
        byte[] bytes = classes.bytes(type.getClassLoader(), Type.getInternalName(type));
        MethodCode code =
                bytes == null ? null : new ClassCode(bytes).method(test.getName() + Type.getMethodDescriptor(test));
        return bytes == null || code == null
                ? null
                : frame(
                        type,
                        test.getName(),
                        new ClassSummary(bytes).fileName(),
                        IntStream.range(0, code.size()).map(code::line).max().orElse(-1));
    }

    private static Frame frame(Class<?> type, String method, @Nullable String file, int line) {
        return new TraceFrame(type, new StackTraceElement(type.getName(), method, file, line));
    }
}
