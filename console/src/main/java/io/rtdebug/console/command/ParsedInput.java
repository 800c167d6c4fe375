package io.rtdebug.console.command;

import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What one input turns out to be.
 *
 * @param command null for Java
 * @param text the command's arguments, or the Java
 * @param hidden the command that a variable of the same name has hidden, if any
 */
record ParsedInput(
        @Nullable Command command, String text, @Nullable String hidden) {

    private static final Pattern FIRST_WORD = Pattern.compile("(?s)\\s*(/?)(\\p{L}[\\p{L}\\d_-]*)(?:;?\\s*$|\\s+)(.*)");

    /** @throws Refusal for a slash and a word that is no command */
    static ParsedInput of(String typed, Context context) {
        String input = withAliasesExpanded(typed, context, new HashSet<>());
        String start = input.stripLeading();
        if (start.startsWith(";")) {
            return new ParsedInput(null, start.substring(1), null);
        }
        Matcher words = FIRST_WORD.matcher(input);
        if (start.startsWith("/") && !start.startsWith("//") && !start.startsWith("/*")) {
            Command command = context.table.require(
                    words.matches()
                            ? words.group(2)
                            : Arguments.split(start.substring(1)).get(0));
            return new ParsedInput(command, words.group(3), null);
        }
        Command command = words.matches() ? context.table.find(words.group(2)) : null;
        if (command == null) {
            return new ParsedInput(null, input, null);
        }
        return isJava(words.group(2), words.group(3), input, context)
                ? new ParsedInput(null, input, words.group(3).isEmpty() ? words.group(2) : null)
                : new ParsedInput(command, words.group(3), null);
    }

    /** @param used the aliases that led here, which now mean what they did before */
    private static String withAliasesExpanded(String input, Context context, Set<String> used) {
        Matcher words = FIRST_WORD.matcher(input);
        String text = words.matches() && used.add(words.group(2)) ? context.aliases.get(words.group(2)) : null;
        if (text == null || (words.group(1).isEmpty() && isJava(words.group(2), words.group(3), input, context))) {
            return input;
        }
        boolean staysCommand = !words.group(1).isEmpty()
                && context.table.find(Arguments.split(text).get(0)) != null;
        return withAliasesExpanded(
                (staysCommand ? "/" : "") + text + (words.group(3).isEmpty() ? "" : " " + words.group(3)),
                context,
                used);
    }

    private static boolean isJava(String word, String rest, String input, Context context) {
        if (rest.matches("(?s)[-+*/%&|^]?=(?!=).*") && Token.isIdentifier(word)) {
            return true;
        }
        // "T best = first" declares a variable; "p best" does not.
        boolean mayBeType = Character.isUpperCase(word.charAt(0)) && rest.contains("=");
        if (!mayBeType
                && !(Token.isIdentifier(word)
                        && context.evaluator.place(context.frame()).isVisible(word, rest.startsWith("(")))) {
            return false;
        }
        try {
            return InputParser.parse(input).get(0).kind() == (mayBeType ? Unit.Kind.VARIABLES : Unit.Kind.EXPRESSION);
        } catch (InputError error) {
            return error.isUnfinished()
                    && !JavaLexer.tokens(rest).stream().limit(1).allMatch(it -> it.isIdentifier() || it.is("."));
        }
    }
}
