package io.rtdebug.console.eval.scope;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.types.JavaType;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A variable declared at the console, or a numbered result such as {@code $1}. */
public final class ConsoleVariable {
    private final String name;
    private final JavaType type;
    private final JavaType elsewhere;
    private final Map<String, String> declarers;
    private volatile @Nullable Object value;
    private volatile boolean blank;

    /**
     * Whether the value was computed after stepping backwards to a recorded moment, but from data for which only the
     * present state is known.
     */
    public volatile boolean isNow;

    /**
     * Returns a stand-in for a local of the program that is declared but not yet assigned, and so has no slot in the
     * frame. The stand-in is blank until the user assigns it.
     */
    public static ConsoleVariable blank(String name, JavaType type, EnclosingMethods enclosure) {
        ConsoleVariable variable = new ConsoleVariable(name, type, enclosure, type.defaultValue());
        variable.blank = true;
        return variable;
    }

    public boolean isBlank() {
        return blank;
    }

    /**
     * Returns the value as {@link #value} does, but throws a {@link Refusal} if the variable is blank. Java typed at
     * the console is linked to call this method when it reads the variable.
     */
    public @Nullable Object read() {
        if (blank) {
            throw new Refusal(whyBlank());
        }
        return value;
    }

    public String whyBlank() {
        return name + " has no value yet at this line; assign it, or go on with 'next'";
    }

    public ConsoleVariable(String name, JavaType type, @Nullable Object value) {
        this(name, type, type, Map.of(), value);
    }

    /**
     * Creates a variable whose type may mention type variables.
     *
     * @param enclosure the methods and classes around the current line, which declare those type variables
     */
    public ConsoleVariable(String name, JavaType type, EnclosingMethods enclosure, @Nullable Object value) {
        this(name, type, enclosure.withoutVariables(type), new HashMap<>(enclosure.declarers()), value);
        declarers.keySet().retainAll(type.variableNames().toList());
    }

    private ConsoleVariable(
            String name, JavaType type, JavaType elsewhere, Map<String, String> declarers, @Nullable Object value) {
        this.name = name;
        this.type = type;
        this.elsewhere = elsewhere;
        this.declarers = declarers;
        this.value = value;
    }

    ConsoleVariable copy() {
        return new ConsoleVariable(name, type, elsewhere, declarers, value);
    }

    boolean hasTypeOf(ConsoleVariable other) {
        return type.equals(other.type) && declarers.equals(other.declarers);
    }

    /**
     * Returns the variable's type for use inside the given enclosing methods. The type variables in that type are
     * erased unless they still refer to the same declarations there, since another method's {@code T} is not the
     * {@code T} that the variable was declared with.
     */
    public JavaType typeAt(@Nullable EnclosingMethods enclosure) {
        return enclosure != null && enclosure.declarers().entrySet().containsAll(declarers.entrySet())
                ? type
                : elsewhere;
    }

    public String name() {
        return name;
    }

    public JavaType type() {
        return type;
    }

    public @Nullable Object value() {
        return value;
    }

    public void assign(@Nullable Object newValue) {
        value = newValue;
        blank = false;
    }
}
