package io.rtdebug.console.parse;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Parses a location in the code, such as {@code Cart.java:17} or {@code Cart.total}. This class runs during the agent's
 * {@code premain}, so it uses no regular expressions, which would slow the program's start-up.
 */
public final class LocationParser {
    private static final String FORMS = "write File.java:LINE, com.acme.Cart:LINE or Cart.method";
    private static final List<String> SOURCE_ENDINGS = List.of(".java", ".kt", ".scala", ".groovy", ".clj");
    private static final int MAX_LINE = 65_535;

    private LocationParser() {}

    /**
     * Parses the whole of {@code text} as one location.
     *
     * @param here the frame whose source file a bare line number refers to; null outside the console
     */
    public static Location parse(String text, @Nullable Frame here) {
        String trimmed = text.strip();
        if (trimmed.isEmpty()) {
            throw new Refusal("a location is missing; " + FORMS);
        }
        if (isDigits(trimmed)) {
            if (here == null) {
                throw new Refusal("'" + trimmed + "' names no file; write File.java:" + trimmed);
            }
            return Location.inFileOf(here, line(trimmed, trimmed));
        }
        int open = trimmed.lastIndexOf('(');
        int close = trimmed.lastIndexOf(')');
        if (open > 0 && close > open && endsStackTraceLine(trimmed.substring(close + 1))) {
            return stackTraceLine(trimmed.substring(0, open), trimmed.substring(open + 1, close), trimmed);
        }
        int colon = trimmed.lastIndexOf(':');
        if (colon < 0 || isSourceFile(trimmed)) {
            return method(trimmed);
        }
        String place = unquote(trimmed.substring(0, colon).strip()).replace('\\', '/');
        int line = line(trimmed.substring(colon + 1).strip(), trimmed);
        if (isSourceFile(place)) {
            return new Location.FileLine(place, line);
        }
        if (!isQualifiedName(place)) {
            throw new Refusal("'" + place + "' is neither a source file nor a class; " + FORMS);
        }
        return new Location.ClassLine(place, line);
    }

    /**
     * Returns the index at which the location at the start of {@code text} ends. A location may contain spaces, in a
     * path or around the colon.
     */
    static int end(String text) {
        int word = skip(text, 0, false);
        String first = text.substring(0, word);
        boolean colonFollows = text.startsWith(":", skip(text, word, true));
        if (!colonFollows && (isDigits(first) || isMethod(first))) {
            return word;
        }
        for (int colon = text.indexOf(':'); colon >= 0; colon = text.indexOf(':', colon + 1)) {
            int digits = skip(text, colon + 1, true);
            if (digits < text.length() && isDigits(text.substring(digits, digits + 1))) {
                int end = skip(text, digits, false);
                int next = skip(text, end, true);
                int jarEnd = text.indexOf(']', next);
                boolean jarFollows = text.charAt(end - 1) == ')' && text.startsWith("~[", next) && jarEnd > 0;
                return jarFollows ? jarEnd + 1 : end;
            }
        }
        return first.equals("at") ? text.length() : word;
    }

    static int wordEnd(String text) {
        return skip(text, 0, false);
    }

    private static int skip(String text, int from, boolean whitespace) {
        int at = from;
        while (at < text.length() && Character.isWhitespace(text.charAt(at)) == whitespace) {
            at++;
        }
        return at;
    }

    // Logback and Log4j append the jar to each line of a stack trace: "~[app.jar:1.0]".
    private static boolean endsStackTraceLine(String rest) {
        return rest.isEmpty() || rest.strip().startsWith("~[");
    }

    private static Location stackTraceLine(String call, String source, String whole) {
        String method = call.strip();
        method = method.substring(
                Math.max(method.lastIndexOf('/'), method.replace('\t', ' ').lastIndexOf(' ')) + 1);
        int colon = source.lastIndexOf(':');
        if (colon < 0) {
            return method(method);
        }
        int methodDot = method.lastIndexOf('.');
        int classDot = method.lastIndexOf('.', methodDot - 1);
        String folders = method.substring(0, classDot + 1).replace('.', '/');
        return new Location.FileLine(
                folders + source.substring(0, colon).strip(),
                line(source.substring(colon + 1).strip(), whole));
    }

    private static Location method(String text) {
        if (isSourceFile(text)) {
            throw new Refusal("'" + text + "' has no line; write " + text + ":LINE");
        }
        if (!isMethod(text)) {
            throw new Refusal("'" + text + "' is not a location; " + FORMS);
        }
        int dot = Math.max(text.lastIndexOf('.'), text.lastIndexOf('#'));
        return new Location.MethodEntry(text.substring(0, dot), text.substring(dot + 1));
    }

    private static boolean isMethod(String text) {
        int dot = Math.max(text.lastIndexOf('.'), text.lastIndexOf('#'));
        String name = text.substring(dot + 1);
        return dot > 0
                && !isSourceFile(text)
                && isQualifiedName(text.substring(0, dot))
                && (isQualifiedName(name) || name.equals("<init>") || name.equals("<clinit>"));
    }

    private static int line(String digits, String whole) {
        int line = isDigits(digits) && digits.length() <= 9 ? Integer.parseInt(digits) : 0;
        if (line < 1 || line > MAX_LINE) {
            throw new Refusal(
                    "'" + digits + "' in '" + whole + "' is not a line; write a number from 1 to " + MAX_LINE);
        }
        return line;
    }

    private static String unquote(String text) {
        boolean quoted = text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
        return quoted ? text.substring(1, text.length() - 1) : text;
    }

    private static boolean isSourceFile(String text) {
        for (String ending : SOURCE_ENDINGS) {
            if (text.endsWith(ending)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isDigits(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return !text.isEmpty();
    }

    /** Returns whether {@code text} consists of Java identifiers joined by dots. */
    public static boolean isQualifiedName(String text) {
        boolean atStart = true;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (atStart ? !Character.isJavaIdentifierStart(c) : c != '.' && !Character.isJavaIdentifierPart(c)) {
                return false;
            }
            atStart = c == '.';
        }
        return !atStart;
    }
}
