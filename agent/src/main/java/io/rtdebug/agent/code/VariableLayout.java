package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The variables in scope at an instruction, in the order in which a probe (code that the debugger inserts) passes their
 * values to the debugger.
 *
 * @param hasThis whether the first variable is {@code this}
 * @param named false if the real names are unknown, so that the names here are made up from slots
 */
public record VariableLayout(List<Local> locals, boolean hasThis, boolean named) {
    /** Returns whether there is any variable other than {@code this}. */
    public boolean hasVariables() {
        return locals.size() > (hasThis ? 1 : 0);
    }

    /** Returns a layout with only the variables in the given slots, and never with {@code this}. */
    public VariableLayout only(BitSet slots) {
        List<Local> kept = new ArrayList<>();
        for (Local local : locals.subList(hasThis ? 1 : 0, locals.size())) {
            if (slots.get(local.slot())) {
                kept.add(local);
            }
        }
        return new VariableLayout(kept, false, named);
    }

    /**
     * One variable.
     *
     * @param storedAs the descriptor of the type that a probe may store in the slot, or null if the variable is
     *     read-only
     */
    public record Local(
            String name,
            String descriptor,
            @Nullable String signature,
            int slot,
            @Nullable String storedAs) {}
}
