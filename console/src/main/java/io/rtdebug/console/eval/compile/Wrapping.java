package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.syntax.Unit;

/**
 * The text that is put around a unit (one declaration, statement or expression that the user typed) so that the unit
 * can be compiled inside a generated class. A statement or expression is wrapped in a method named
 * {@link CompiledUnit#ENTRY}.
 */
public enum Wrapping {
    /** An expression. It is assigned to a {@code var}, so that it has no target type and keeps its own static type. */
    VALUE("java.lang.Object", "var $value = (", "\n); return $value;"),
    /**
     * An expression that is returned as an {@code Object}. This is needed for {@code null}, which {@code var} refuses.
     */
    OBJECT("java.lang.Object", "return (", "\n);"),
    /**
     * An expression that is converted as if the frame's method returned it. The {@code Object} result type below is a
     * placeholder for the return type of the frame's method.
     */
    RETURN("java.lang.Object", "return (", "\n);"),
    CONDITION("boolean", "return (", "\n);"),
    VOID("void", "", "\n;"),
    STATEMENT("void", "", "\n"),
    /** Variable declarations. The wrapper method returns an array of the values of the initialised variables. */
    VARIABLES("java.lang.Object", "", "\n"),
    /** A method or class, which becomes a static member. */
    MEMBER("", "static ", "\n"),
    IMPORT("", "", ";\n");

    final String result;
    final String before;
    final String after;

    Wrapping(String result, String before, String after) {
        this.result = result;
        this.before = before;
        this.after = after;
    }

    boolean hasEntry() {
        return !result.isEmpty();
    }

    public static Wrapping of(Unit unit) {
        return switch (unit.kind()) {
            case EXPRESSION -> VALUE;
            case STATEMENT -> STATEMENT;
            case VARIABLES -> VARIABLES;
            case METHOD, TYPE -> MEMBER;
            case IMPORT -> IMPORT;
        };
    }
}
