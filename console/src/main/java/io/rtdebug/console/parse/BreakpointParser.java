package io.rtdebug.console.parse;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Spelling;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the arguments of the commands that set breakpoints, both at the console and in a config file. */
public final class BreakpointParser {
    private static final String FIELD = "field";

    private BreakpointParser() {}

    /**
     * Parses {@code [LOCATION] [if COND]} for a breakpoint, {@code LOCATION TEXT [if COND]} for a log, and so on.
     *
     * @param here the frame that a missing location or a bare line number refers to; null outside the console
     */
    public static BreakpointSpec parse(BreakpointSpec.Kind kind, String arguments, @Nullable Frame here) {
        String text = arguments.strip();
        if (kind == BreakpointSpec.Kind.WATCH && isOfAField(text)) {
            return fieldWatch(text.substring(FIELD.length()).strip());
        }
        if (kind == BreakpointSpec.Kind.WATCH
                || kind == BreakpointSpec.Kind.DISPLAY
                || kind == BreakpointSpec.Kind.TRACE) {
            if (text.isEmpty()) {
                throw new Refusal("something is missing; write what to " + kind.command());
            }
            return new BreakpointSpec(kind, new Location.Anywhere(), text, null);
        }
        if (kind == BreakpointSpec.Kind.CATCH) {
            return catching(text);
        }
        boolean isLoad = text.equals("load") || text.startsWith("load ") || text.startsWith("load\t");
        text = isLoad ? text.substring("load".length()).strip() : text;
        int end = isIf(text, 0) ? 0 : isLoad ? LocationParser.wordEnd(text) : LocationParser.end(text);
        Location location = isLoad
                ? load(text.substring(0, end))
                : end == 0 && here != null
                        ? Location.inFileOf(here, here.line())
                        : LocationParser.parse(text.substring(0, end), here);
        String rest = text.substring(end).strip();
        if (kind == BreakpointSpec.Kind.LOG) {
            return log(location, rest);
        }
        if (kind == BreakpointSpec.Kind.ACTION) {
            if (rest.isEmpty()) {
                throw new Refusal("the action has no Java; write, for example, action " + location + " retries = 0");
            }
            return new BreakpointSpec(kind, location, rest, null);
        }
        if (rest.isEmpty()) {
            return new BreakpointSpec(kind, location, "", null);
        }
        if (!isIf(rest, 0)) {
            throw new Refusal("unexpected '" + rest + "' after " + location + "; a condition starts with 'if'");
        }
        return new BreakpointSpec(kind, location, "", condition(rest, 0));
    }

    /**
     * Returns whether the arguments of {@code watch} have the form {@code field NAME...}. No Java expression has that
     * form, so a field watchpoint cannot be confused with a watch expression.
     */
    public static boolean isOfAField(String arguments) {
        String rest = arguments.startsWith(FIELD + " ") || arguments.startsWith(FIELD + "\t")
                ? arguments.substring(FIELD.length()).strip()
                : "";
        return !rest.isEmpty() && Character.isJavaIdentifierStart(rest.charAt(0)) && !rest.startsWith("instanceof ");
    }

    private static BreakpointSpec fieldWatch(String text) {
        String name = text.substring(0, LocationParser.wordEnd(text));
        String rest = text.substring(name.length()).strip();
        int dot = name.lastIndexOf('.');
        if (dot < 0 || !LocationParser.isQualifiedName(name) || !(rest.isEmpty() || isIf(rest, 0))) {
            throw new Refusal("'" + text + "' is not a field to watch; write CLASS.NAME, and then any 'if COND'");
        }
        return new BreakpointSpec(
                BreakpointSpec.Kind.WATCH,
                new Location.Field(name.substring(0, dot), name.substring(dot + 1)),
                "",
                rest.isEmpty() ? null : condition(rest, 0));
    }

    private static BreakpointSpec catching(String text) {
        String what = text.substring(0, LocationParser.wordEnd(text));
        String rest = text.substring(what.length()).strip();
        if (!LocationParser.isQualifiedName(what) || !(rest.isEmpty() || isIf(rest, 0))) {
            throw new Refusal("'" + text
                    + "' is not something to catch; write uncaught, tests or a class, and then any 'if COND'");
        }
        String nearest = Spelling.nearest(what, List.of("uncaught", "tests"));
        if (!what.equals(nearest) && !what.contains(".") && Character.isLowerCase(what.charAt(0))) {
            throw new Refusal("'" + what + "' is not something to catch; did you mean '" + nearest + "'?");
        }
        return new BreakpointSpec(
                BreakpointSpec.Kind.CATCH, new Location.Anywhere(), what, rest.isEmpty() ? null : condition(rest, 0));
    }

    private static Location load(String className) {
        if (!LocationParser.isQualifiedName(className)) {
            throw new Refusal("'" + className + "' is not a class; write, for example, break load com.acme.Cart");
        }
        return new Location.Load(className);
    }

    private static BreakpointSpec log(Location location, String rest) {
        int ifAt = -1;
        for (int i = 0; i < rest.length(); i++) {
            char c = rest.charAt(i);
            if (c == '\\') {
                i++;
            } else if (c == '{') {
                i = LogTemplate.closingBrace(rest, i);
            } else if (i > 0 && Character.isWhitespace(rest.charAt(i - 1)) && isIf(rest, i)) {
                ifAt = i;
                break;
            }
        }
        String template = ifAt < 0 ? rest : rest.substring(0, ifAt).strip();
        if (template.isEmpty()) {
            throw new Refusal("the log has no text; write, for example, log " + location + " total={total}");
        }
        LogTemplate.parse(template);
        return new BreakpointSpec(BreakpointSpec.Kind.LOG, location, template, ifAt < 0 ? null : condition(rest, ifAt));
    }

    private static String condition(String text, int ifAt) {
        String condition = text.substring(ifAt + 2).strip();
        if (condition.isEmpty()) {
            throw new Refusal("'if' has no condition; write, for example, if count > 3");
        }
        return condition;
    }

    private static boolean isIf(String text, int at) {
        int after = at + 2;
        return text.startsWith("if", at)
                && (after == text.length() || Character.isWhitespace(text.charAt(after)) || text.charAt(after) == '(');
    }
}
