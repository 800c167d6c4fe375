package io.rtdebug.console.eval.scope;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.types.JavaType;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A variable declared at the console, or a numbered result. */
public final class ConsoleVariable {
    private final String name;
    private final JavaType type;
    private final JavaType elsewhere;
    private final Map<String, String> declarers;
    private volatile @Nullable Object value;
    private volatile boolean blank;

    /** Whether its value was worked out in the past, from something that the record had only as it is now. */
    public volatile boolean isNow;

    /** Stands for a local of the program that is declared but has no value yet, and so has no slot either. */
    public static ConsoleVariable blank(String name, JavaType type, EnclosingMethods enclosure) {
        ConsoleVariable variable = new ConsoleVariable(name, type, enclosure, type.defaultValue());
        variable.blank = true;
        return variable;
    }

    public boolean isBlank() {
        return blank;
    }

    /** As {@link #value}, for the input's code. */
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

    /** @param enclosure declares the type variables that the type mentions */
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

    /** Another method's {@code T} is not the one that it was declared with, so there that is erased. */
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
