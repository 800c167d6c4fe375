package io.rtdebug.agent.boot.bridge;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A copy of a frame's local variables, which a probe passes to the agent and can then store back into the frame. A
 * probe is code that the agent inserts at a site, which is a numbered place in a method. A trap is a probe in an
 * exception handler, which copies the locals and then throws the exception again.
 *
 * <p>The calls can be chained, so that a probe needs little bytecode and no extra local variable. Every type that the
 * JVM stores as an int is an {@code Integer} here.
 */
public final class Spill {
    /**
     * A spill that discards all values. A trap is given this spill when the debugger has no interest in the exception,
     * so the trap's bytecode needs no branch for that case.
     */
    private static final Spill UNWANTED = new Spill(0, null);

    private final int site;
    private final @Nullable Object subject;
    private @Nullable Object[] values = new Object[8];
    private int cursor;
    private @Nullable Throwable toThrow;

    private Spill(int site, @Nullable Object subject) {
        this.site = site;
        this.subject = subject;
    }

    @DontInline
    public static Spill open(int site) {
        return new Spill(site, null);
    }

    /** Starts a spill at a site that also reports the value on top of the operand stack, the {@code subject}. */
    @DontInline
    public static Spill open(@Nullable Object subject, int site) {
        return new Spill(site, subject);
    }

    // These start a spill for a write to a field. The old and the new value are kept in the "subject" field until
    // putWritten appends them after the locals.
    @DontInline
    public static Spill openWrite(@Nullable Object old, @Nullable Object written, int site) {
        return new Spill(site, new @Nullable Object[] {old, written});
    }

    @DontInline
    public static Spill openWrite(int old, int written, int site) {
        return openWrite((Object) old, (Object) written, site);
    }

    @DontInline
    public static Spill openWrite(long old, long written, int site) {
        return openWrite((Object) old, (Object) written, site);
    }

    @DontInline
    public static Spill openWrite(float old, float written, int site) {
        return openWrite((Object) old, (Object) written, site);
    }

    @DontInline
    public static Spill openWrite(double old, double written, int site) {
        return openWrite((Object) old, (Object) written, site);
    }

    @DontInline
    public Spill putWritten() {
        @Nullable Object[] both = (Object[]) Objects.requireNonNull(subject);
        return put(both[0]).put(both[1]);
    }

    /**
     * Starts a spill for a trap, or returns the spill that discards everything if the debugger has no interest in the
     * exception.
     */
    @DontInline
    public static Spill trap(Throwable thrown, int site) {
        return Bridge.trapped(thrown, site) ? new Spill(site, thrown) : UNWANTED;
    }

    @DontInline
    public Spill put(int value) {
        return this == UNWANTED ? this : put((Object) value);
    }

    @DontInline
    public Spill put(long value) {
        return this == UNWANTED ? this : put((Object) value);
    }

    @DontInline
    public Spill put(float value) {
        return this == UNWANTED ? this : put((Object) value);
    }

    @DontInline
    public Spill put(double value) {
        return this == UNWANTED ? this : put((Object) value);
    }

    @DontInline
    public Spill put(@Nullable Object value) {
        if (this == UNWANTED) {
            return this;
        }
        if (cursor == values.length) {
            values = Arrays.copyOf(values, cursor * 2);
        }
        values[cursor++] = value;
        return this;
    }

    // Passing several values in one call makes a probe's bytecode shorter.

    @DontInline
    public Spill put(int first, int second, int third) {
        return put(first).put(second).put(third);
    }

    @DontInline
    public Spill put(@Nullable Object first, @Nullable Object second, @Nullable Object third) {
        return put(first).put(second).put(third);
    }

    /** Does the same as {@link #hit}, for a probe that stores no values back into its frame. */
    @DontInline
    public void hitLast() {
        if (hit()) {
            changed().done();
        }
    }

    /** Passes the locals to the agent. Returns true if the probe must read them back from {@link #changed}. */
    @DontInline
    public boolean hit() {
        if (this == UNWANTED) {
            return false;
        }
        cursor = 0;
        boolean changed = false;
        try {
            changed = Bridge.agent().hit(this);
        } catch (Throwable failure) {
            Bridge.contain(failure);
        }
        if (!changed) {
            done();
        }
        return changed;
    }

    /**
     * Obtains the result of a method that a {@link Leave} is ending, for the probe to read with one of the {@code next}
     * methods.
     */
    public Spill leave() {
        values[0] = Bridge.agent().leave(this);
        cursor = 0;
        return this;
    }

    public static Spill changed() {
        return Bridge.agent().changedSpill();
    }

    public int nextInt() {
        return (Integer) Objects.requireNonNull(next());
    }

    public long nextLong() {
        return (Long) Objects.requireNonNull(next());
    }

    public float nextFloat() {
        return (Float) Objects.requireNonNull(next());
    }

    public double nextDouble() {
        return (Double) Objects.requireNonNull(next());
    }

    public @Nullable Object next() {
        return values[cursor++];
    }

    public void skip() {
        cursor++;
    }

    public void throwWhenDone(@Nullable Throwable thrown) {
        toThrow = thrown;
    }

    /** Called once the locals are written back. Throws what was passed to {@link #throwWhenDone}, if anything. */
    public void done() {
        Bridge.throwIfAny(toThrow);
    }

    public int site() {
        return site;
    }

    public @Nullable Object subject() {
        return subject;
    }

    public @Nullable Object get(int index) {
        return values[index];
    }

    public void set(int index, @Nullable Object value) {
        values[index] = value;
    }
}
