package io.rtdebug.console.eval.syntax;

import java.util.List;

/**
 * One declaration, statement or expression of the Java that the user typed. Each unit is compiled and run separately.
 *
 * @param text the Java text. An expression or an import has no final semicolon, and other kinds have one wherever Java
 *     needs it. The text is padded in front with spaces, so that its offsets are offsets in the whole input.
 * @param names the names that the unit declares; for an expression such as {@code x} or {@code x = 1}, the name of that
 *     variable
 * @param initialised the names of the declared variables that have an initialiser
 */
public record Unit(Kind kind, String text, List<String> names, List<String> initialised) {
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
