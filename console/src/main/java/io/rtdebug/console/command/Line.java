package io.rtdebug.console.command;

import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What one input turns out to be.
 *
 * @param command null for Java
 * @param text the command's arguments, or the Java
 * @param offset where in the input that text starts
 * @param hidden the command that a variable of the same name has hidden, if any
 */
record Line(
        @Nullable Command command,
        String text,
        int offset,
        @Nullable String hidden) {
    private static final Pattern FIRST_WORD = Pattern.compile("(?s)\\s*(/?)(\\p{L}[\\p{L}\\d-]*)(?:;?\\s*$|\\s+)(.*)");

    /** @throws Refusal for a slash and a word that is no command */
    static Line of(String input, Context context) {
        String start = input.stripLeading();
        if (start.startsWith(";")) {
            return new Line(null, start.substring(1), input.length() - start.length() + 1, null);
        }
        Matcher words = FIRST_WORD.matcher(input);
        if (start.startsWith("/") && !start.startsWith("//") && !start.startsWith("/*")) {
            Command command = context.table.require(
                    words.matches()
                            ? words.group(2)
                            : Arguments.split(start.substring(1)).get(0));
            return new Line(command, words.group(3), words.start(3), null);
        }
        Command command = words.matches() ? context.table.find(words.group(2)) : null;
        if (command == null) {
            return new Line(null, input, 0, null);
        }
        return isJava(words.group(2), words.group(3), input, context)
                ? new Line(null, input, 0, words.group(3).isEmpty() ? words.group(2) : null)
                : new Line(command, words.group(3), words.start(3), null);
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
