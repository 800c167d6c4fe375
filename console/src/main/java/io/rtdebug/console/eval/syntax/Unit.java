package io.rtdebug.console.eval.syntax;

import java.util.List;

/**
 * One piece of input that is compiled and run by itself.
 *
 * @param text without a final semicolon if it is an expression or an import, and with one wherever else Java needs it;
 *     it is padded in front with blanks, so that offsets in it are offsets in the whole input
 * @param names what it declares; for an expression, the variable that it is or assigns, if any
 * @param initialised those of the declared variables that are given a value
 */
public record Unit(Kind kind, String text, List<String> names, List<String> initialised) {
    /** What a unit is. */
    public enum Kind {
        EXPRESSION,
        STATEMENT,
        VARIABLES,
        METHOD,
        TYPE,
        IMPORT
    }

    public Unit(Kind kind, String text, List<String> names) {
        this(kind, text, names, List.of());
    }
}
