package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The variables in scope at an instruction, in the order in which a full probe spills them.
 *
 * @param hasThis whether the first is {@code this}
 * @param named false where the class file has no names
 */
public record VariableLayout(List<Local> locals, boolean hasThis, boolean named) {
    /** Whether there is any but {@code this}. */
    public boolean hasVariables() {
        return locals.size() > (hasThis ? 1 : 0);
    }

    /** Only the variables in some slots, and never {@code this}. */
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
     * @param storedAs the descriptor of what a probe may store in its slot; null if it may store nothing
     */
    public record Local(
            String name,
            String descriptor,
            @Nullable String signature,
            int slot,
            @Nullable String storedAs) {}
}
