package io.rtdebug.console.render;

import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Classes;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Describes exceptions as text. An exception's methods may be overridden by the program and may throw, so this class
 * catches whatever they throw.
 */
public final class Exceptions {
    private static final int MAX_CAUSES = 10;
    private static final int MAX_MESSAGE = 4000;
    /**
     * The fields that hold an exception's cause. They are in a separate class, initialised on first use, because the
     * command-line tool uses {@code Exceptions} in a JVM where it may have no access to private members.
     */
    private static final class Causes {
        static final @Nullable Field CAUSE = Cell.OfField.find(Throwable.class, "cause");
        static final @Nullable Field TARGET = Cell.OfField.find(InvocationTargetException.class, "target");
    }

    private Exceptions() {}

    /** Returns the exception's class name and message. */
    public static String describe(Throwable thrown) {
        String message;
        try {
            message = thrown.getLocalizedMessage();
        } catch (RuntimeException | Error e) {
            message = "<getMessage threw " + e.getClass().getName() + ">";
        }
        String name = withoutHost(thrown.getClass().getName());
        if (message == null) {
            return name;
        }
        String plain = withoutHost(message).replace("$live$", "");
        return name + ": " + (plain.length() > MAX_MESSAGE ? plain.substring(0, MAX_MESSAGE) + "..." : plain);
    }

    /** Removes from the text the name of the generated class that console input was compiled into. */
    public static String withoutHost(String text) {
        return text.contains(Classes.SNIPPET_MARK)
                ? text.replaceAll("[\\w.]*" + Pattern.quote(Classes.SNIPPET_MARK) + "\\d+(\\.|\\$(?!\\d))?", "")
                : text;
    }

    /** Returns the exception and its causes, outermost first. */
    public static List<Throwable> chain(Throwable thrown) {
        return chain(thrown, Exceptions::causeOf);
    }

    /**
     * Like {@link #chain}, but reads the causes from fields instead of calling {@code getCause}. Use this for an
     * exception that the user may never see, because the program could notice extra calls of an overridden
     * {@code getCause}.
     */
    public static List<Throwable> storedChain(Throwable thrown) {
        return chain(thrown, Exceptions::storedCause);
    }

    private static @Nullable Throwable storedCause(Throwable thrown) {
        Field field = thrown instanceof InvocationTargetException ? Causes.TARGET : Causes.CAUSE;

        // Throwable's cause field points to the exception itself until a cause is set.
        return field != null && PrivateAccess.read(field, thrown) instanceof Throwable cause && cause != thrown
                ? cause
                : null;
    }

    private static List<Throwable> chain(Throwable thrown, Function<Throwable, @Nullable Throwable> causeOf) {
        List<Throwable> chain = new ArrayList<>();
        for (Throwable next = thrown; next != null && chain.size() < MAX_CAUSES; next = causeOf.apply(next)) {
            chain.add(next);
        }
        return chain;
    }

    private static @Nullable Throwable causeOf(Throwable thrown) {
        try {
            return thrown.getCause();
        } catch (RuntimeException | Error e) {
            return null;
        }
    }

    public static String rootCause(Throwable thrown) {
        List<Throwable> chain = chain(thrown);
        return describe(chain.get(chain.size() - 1));
    }
}
