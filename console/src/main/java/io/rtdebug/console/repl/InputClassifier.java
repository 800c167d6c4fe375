package io.rtdebug.console.repl;

import io.rtdebug.console.error.Spelling;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether an input is a command or Java, and expands aliases. If a variable has the same name as a command, the
 * name means the variable.
 */
public final class InputClassifier {
    private static final Pattern FIRST_WORD = Pattern.compile("(?s)\\s*(/?)(\\p{L}[\\p{L}\\d_-]*)(?:;?\\s*$|\\s+)(.*)");
    private static final Set<String> TAKE_JAVA = Set.of("p", "x", "check", "type", "return", "throw", "action");

    private final CommandTable table;
    private final Map<String, String> aliases;
    private final JavaOperations java;

    public InputClassifier(CommandTable table, Map<String, String> aliases, JavaOperations java) {
        this.table = table;
        this.aliases = aliases;
        this.java = java;
    }

    /**
     * Expands the aliases in an input, and classifies the result as a command or as Java. A leading slash makes the
     * input a command, and a leading semicolon makes it Java.
     *
     * @throws io.rtdebug.console.error.Refusal if a slash is followed by a word that is not a command
     */
    ParsedInput parse(String typed) {
        String input = withAliasesExpanded(typed, new HashSet<>());
        String start = input.stripLeading();
        if (start.startsWith(";")) {
            return new ParsedInput(null, start.substring(1), null);
        }
        Matcher words = FIRST_WORD.matcher(input);
        if (start.startsWith("/") && !start.startsWith("//") && !start.startsWith("/*")) {
            Command command = table.require(
                    words.matches()
                            ? words.group(2)
                            : Arguments.split(start.substring(1)).get(0));
            return new ParsedInput(command, words.group(3), null);
        }
        Command command = words.matches() ? table.find(words.group(2)) : null;
        if (command == null) {
            return new ParsedInput(null, input, null);
        }
        return isJava(words.group(2), words.group(3), input)
                ? new ParsedInput(null, input, words.group(3).isEmpty() ? words.group(2) : null)
                : new ParsedInput(command, words.group(3), null);
    }

    /**
     * Expands the alias at the start of the input, repeatedly.
     *
     * @param used the aliases that have been expanded already. They are not expanded again, so an alias can use the
     *     command of the same name
     */
    private String withAliasesExpanded(String input, Set<String> used) {
        Matcher words = FIRST_WORD.matcher(input);
        String text = words.matches() && used.add(words.group(2)) ? aliases.get(words.group(2)) : null;
        if (text == null || (words.group(1).isEmpty() && isJava(words.group(2), words.group(3), input))) {
            return input;
        }
        boolean staysCommand =
                !words.group(1).isEmpty() && table.find(Arguments.split(text).get(0)) != null;
        return withAliasesExpanded(
                (staysCommand ? "/" : "") + text + (words.group(3).isEmpty() ? "" : " " + words.group(3)), used);
    }

    private boolean isJava(String word, String rest, String input) {
        if (rest.matches("(?s)[-+*/%&|^]?=(?!=).*") && Token.isIdentifier(word)) {
            return true;
        }
        if (word.equals("record") && rest.matches("(?s)[\\p{L}\\d_$]+\\s*[(<].*")) {
            return true;
        }
        // "T best = first" declares a variable, even if T is also a command or an alias; "p best" does not.
        boolean mayBeType = Character.isUpperCase(word.charAt(0)) && rest.contains("=");
        if (!mayBeType && !(Token.isIdentifier(word) && java.isVisible(word, rest.startsWith("(")))) {
            return false;
        }
        try {
            return InputParser.parse(input).get(0).kind() == (mayBeType ? Unit.Kind.VARIABLES : Unit.Kind.EXPRESSION);
        } catch (InputError error) {
            return error.isUnfinished()
                    && !JavaLexer.tokens(rest).stream().limit(1).allMatch(it -> it.isIdentifier() || it.is("."));
        }
    }

    /** Returns whether the input is incomplete, so that the user must type another line to finish it. */
    boolean isUnfinished(String input) {
        try {
            ParsedInput line = parse(input.replaceFirst("^\\s*\\|+", ""));
            Command command = line.command();
            if (command == null ? !input.strip().matches("!+\\S*") : TAKE_JAVA.contains(command.name())) {
                InputParser.parse(
                        command != null && command.name().equals("action")
                                ? Arguments.split(line.text()).get(1)
                                : line.text());
            }
            return false;
        } catch (RuntimeException | StackOverflowError e) {
            // Only an error that says the text ends too early makes the input unfinished. Any other error is reported
            // when the input is run.
            return e instanceof InputError error && error.isUnfinished();
        }
    }

    /**
     * Returns the command that the user may have meant by an input that failed as Java, or null if no command's name is
     * close.
     */
    @Nullable
    String mistypedCommand(String input) {
        String word = Arguments.split(input).get(0);
        String nearest = Spelling.nearest(word, table.names());
        boolean isClose =
                word.matches("\\p{Ll}{3,}") && Spelling.distance(word, nearest) <= (word.length() > 5 ? 2 : 1);
        return isClose && Token.isIdentifier(word) && !java.isVisible(word, false) ? nearest : null;
    }

    /** Returns the full names of the commands, and the names of the aliases. */
    Stream<String> firstWords() {
        return Stream.concat(table.names().stream(), aliases.keySet().stream());
    }
}
