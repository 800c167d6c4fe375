package io.rtdebug.agent.boot.bridge;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Carries a frame's locals out of a full probe and back. Calls chain, so that a probe needs few bytes and no spare
 * slot. Every type that the JVM keeps as an int is an {@code Integer} here.
 */
public final class Spill {
    /** Takes the locals of a trap that nobody wants, and drops them. That spares each trap a branch. */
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

    /** For a site that is about the value on top of the operand stack. */
    @DontInline
    public static Spill open(@Nullable Object subject, int site) {
        return new Spill(site, subject);
    }

    // For a write to a field. The two values wait in the subject until putWritten.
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

    /** For a trap. */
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

    // Several at a time make a probe shorter.

    @DontInline
    public Spill put(int first, int second, int third) {
        return put(first).put(second).put(third);
    }

    @DontInline
    public Spill put(@Nullable Object first, @Nullable Object second, @Nullable Object third) {
        return put(first).put(second).put(third);
    }

    /** As {@link #hit}, for a frame that takes nothing back. */
    @DontInline
    public void hitLast() {
        if (hit()) {
            changed().done();
        }
    }

    /** Hands the locals to the agent; true if the probe must read them back from {@link #changed}. */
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

    /** Has the method's result ready to be read with one of the {@code next} methods. */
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

    /** The locals have been written back. */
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
