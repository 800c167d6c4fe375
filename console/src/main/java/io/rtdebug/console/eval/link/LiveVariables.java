package io.rtdebug.console.eval.link;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Variable;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Gives typed code direct access to the variables of a stack frame, so that the code reads and assigns the variables
 * themselves rather than copies.
 */
final class LiveVariables {
    @SuppressWarnings("ThreadLocalUsage") // Each run removes its value.
    private final ThreadLocal<Map<String, Variable>> current = new ThreadLocal<>();
    // The variables that the typed code last ran with. A lambda in that code uses them if it is called on another
    // thread, or after the code has returned.
    private volatile Map<String, Variable> latest = Map.of();
    private volatile boolean needed;

    void noteNeeded() {
        needed = true;
    }

    boolean isNeeded() {
        return needed;
    }

    void enter(Map<String, Variable> variables) {
        if (needed) {
            current.set(variables);
            latest = variables;
        }
    }

    void leave() {
        current.remove();
    }

    @Nullable
    Object get(String name) {
        return valueOf(variable(name));
    }

    void set(String name, @Nullable Object value) {
        variable(name).assign(value);
    }

    private Variable variable(String name) {
        return Objects.requireNonNull(
                Objects.requireNonNullElse(current.get(), latest).get(name));
    }

    static @Nullable Object valueOf(Variable variable) {
        if (!variable.isAvailable()) {
            throw new Refusal(variable.name() + " is <unavailable>: " + variable.whyUnavailable());
        }
        return variable.value();
    }
}
