package io.rtdebug.agent.frame;

import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A frame whose locals have been <i>spilled</i>, that is, copied into a {@link Spill} by a probe (code that the agent
 * has inserted into the method). Every value is exact, and the probe writes assignments back into the real frame.
 */
public final class ProbeFrame extends SiteFrame {
    private final VariableLayout layout;
    private final Spill spill;

    private final List<Variable> all = new ArrayList<>();
    private @Nullable List<Variable> renamed;
    private volatile boolean changed;
    private volatile boolean closed;

    public ProbeFrame(Site site, Spill spill, ProbeTable table) {
        super(site, table);
        this.layout = Objects.requireNonNull(site.layout());
        this.spill = spill;
        for (VariableLayout.Local local : layout.locals()) {
            all.add(new Spilled(local, all.size()));
        }
    }

    /**
     * Refuses further assignments, which could no longer reach the program, and returns whether any variable was
     * assigned.
     */
    public boolean close() {
        closed = true;
        return changed;
    }

    @Override
    public @Nullable Variable self() {
        return layout.hasThis() ? all.get(0) : null;
    }

    @Override
    public List<Variable> variables() {
        if (renamed == null && hasVariableNames() && !layout.named()) {
            renamed = underTheirNames();
        }
        return renamed != null ? renamed : all.subList(layout.hasThis() ? 1 : 0, all.size());
    }

    /**
     * Returns the variables under the names that were recovered by compiling the class's source again. This is needed
     * for a probe that was inserted before the names were known, and so has spilled every slot.
     */
    private List<Variable> underTheirNames() {
        List<Variable> found = new ArrayList<>();
        List<VariableLayout.Local> declared = method().scope(
                        site.instruction() + (site.kind() == SiteKind.AFTER_CALL ? 1 : 0))
                .locals();
        for (int index = layout.hasThis() ? 1 : 0; index < all.size(); index++) {
            VariableLayout.Local slot = layout.locals().get(index);
            for (VariableLayout.Local local : slot.slot() < 0 ? List.of(slot) : declared) {
                if (local.slot() == slot.slot()) {
                    found.add(new Spilled(
                            new VariableLayout.Local(
                                    local.name(), local.descriptor(), local.signature(), local.slot(), slot.storedAs()),
                            index));
                }
            }
        }
        return found;
    }

    @Override
    public boolean hasVariableNames() {
        if (layout.named()) {
            return true;
        }
        method().findNames();
        return method().scope(site.instruction()).named();
    }

    /** Throws a {@link Refusal} if the cast that the probe makes when it writes this value back would fail. */
    static void checkStorable(VariableLayout.Local local, @Nullable Object value, Class<?> owner) {
        String storedAs = local.storedAs();
        if (value == null || storedAs == null || !SlotValues.isReference(storedAs)) {
            return;
        }
        Class<?> type = SlotValues.resolve(storedAs, owner);
        if (type == null || !type.isInstance(value)) {
            throw new Refusal("the compiled code relies on " + local.name() + " being a "
                    + (type == null ? storedAs : type.getTypeName()) + " here; assign one of those");
        }
        try {
            PrivateAccess.lookup().in(owner).accessClass(type);
        } catch (IllegalAccessException e) {
            throw new Refusal("locals cannot be assigned here, since " + owner.getName() + " may not name "
                    + type.getTypeName() + ", the type of " + local.name() + "; stop where that is out of scope");
        }
    }

    private final class Spilled extends LocalVariable {
        private final int index;

        Spilled(VariableLayout.Local local, int index) {
            super(local);
            this.index = index;
        }

        @Override
        public int parameterIndex() {
            return method().parameterIn(local.slot());
        }

        @Override
        public boolean isAvailable() {
            return true;
        }

        @Override
        public @Nullable Object value() {
            return SlotValues.fromSlot(descriptor(), spill.get(index));
        }

        @Override
        public @Nullable String whyReadOnly() {
            if (closed) {
                return "the program has gone on from that frame";
            }
            return local.storedAs() != null
                    ? null
                    : local.slot() < 0
                            ? "it only shows the write; 'next' lets that happen, and the field can then be assigned"
                            : "the compiled code relies on the value of " + name() + " at this line";
        }

        @Override
        public void assign(@Nullable Object value) {
            String why = whyReadOnly();
            if (why != null) {
                throw new Refusal(why);
            }
            // After any assignment the probe writes back every variable, so every variable must be storable.
            for (int i = 0; i < layout.locals().size(); i++) {
                checkStorable(layout.locals().get(i), i == index ? value : spill.get(i), declaringClass());
            }
            spill.set(index, SlotValues.toSlot(descriptor(), value));
            changed = true;
        }
    }
}
