package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.syntax.Unit;

/** How a unit is put into the stub. The method that wraps code is {@link CompiledUnit#ENTRY}. */
public enum Wrapping {
    /** Through {@code var}, so that the expression stands alone and has the type that Java gives it. */
    VALUE("java.lang.Object", "var $value = (", "\n); return $value;"),
    /** For {@code null}, which {@code var} refuses. */
    OBJECT("java.lang.Object", "return (", "\n);"),
    /** As the frame's method would return it; the result type stands in for that method's. */
    RETURN("java.lang.Object", "return (", "\n);"),
    CONDITION("boolean", "return (", "\n);"),
    VOID("void", "", "\n;"),
    STATEMENT("void", "", "\n"),
    /** Gives an array of the variables that were initialised. */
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
