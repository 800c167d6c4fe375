package io.rtdebug.console.render;

import io.rtdebug.console.model.Classes;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Words for exceptions, whose own methods may be the program's and may fail. */
public final class Exceptions {
    private static final int MAX_CAUSES = 10;
    private static final int MAX_MESSAGE = 4000;

    private Exceptions() {}

    /** The class and the message. */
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

    /** Text without the name of the class that console input was compiled into. */
    public static String withoutHost(String text) {
        return text.contains(Classes.SNIPPET_MARK)
                ? text.replaceAll("[\\w.]*" + Pattern.quote(Classes.SNIPPET_MARK) + "\\d+(\\.|\\$(?!\\d))?", "")
                : text;
    }

    /** The exception and what caused it, outermost first. */
    public static List<Throwable> chain(Throwable thrown) {
        List<Throwable> chain = new ArrayList<>();
        for (Throwable next = thrown; next != null && chain.size() < MAX_CAUSES; next = causeOf(next)) {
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
