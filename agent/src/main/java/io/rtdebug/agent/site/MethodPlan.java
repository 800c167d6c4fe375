package io.rtdebug.agent.site;

import org.jspecify.annotations.Nullable;

/**
 * How much probing one method is to get. It begins with all that was asked for, and steps down until the method is
 * small enough for the JIT to treat it as it would the original.
 */
public final class MethodPlan {
    /** HotSpot inlines no method longer than this (FreqInlineSize). */
    public static final int LONGEST_INLINED = 325;

    /** It compiles none longer than this (HugeMethodLimit), and inlines only until the sum is this (DesiredMethodLimit). */
    static final int LONGEST_COMPILED = 8000;

    public static final int LONGEST_LEGAL = 0xFFFF;

    private static final int LONGEST_RECORDED = 50_000;

    /** What a method with a gate keeps free, for the JIT to inline the condition. */
    private static final int ROOM_FOR_A_CONDITION = 200;

    /** Full probes near a gate fill a method up to this, which leaves room to inline its own calls. */
    private static final int FILLED_TO = 6500;

    private static final int LEAST_FILL = 1000;

    /** From most to least. */
    public enum Extent {
        /** A full probe on each line. */
        FULL,
        /** Full probes on the lines that follow a gate, or else the entry and handlers, as far as there is room, and marks on the others. */
        SPARSE,
        SPARSE_WITHOUT_TRAPS,
        /** Gates and the envelope, with marks on the lines that follow as far as there is room. */
        THIN,
        /** Only the probes that were asked for by line. */
        GATES,
        MARKS,
        NONE
    }

    /** Whether it has a gate or a call of the API, which must not be lost. */
    public boolean isRequired;

    /** Whether it will stop, or print, whenever it comes to that. */
    public boolean willStop;

    public boolean isSteppedIn;
    public boolean spillsAtEntry;
    public boolean isTooLongToRecord;

    /** Whether it has no stack map frames, and would not verify with its variables stored as their declared types. */
    public boolean hasUnprovedVariables;

    /** Why it must be left alone; null if nothing but its size could keep probes out. */
    public @Nullable String whyUnsafe;

    private final boolean takesMarks;
    private Extent extent;
    private boolean givesUpTheJit;
    private boolean isFilled;
    private int spareBytes;

    MethodPlan(Extent extent, boolean takesMarks) {
        this.extent = extent;
        this.takesMarks = takesMarks;
    }

    public Extent extent() {
        return extent;
    }

    /** What a sparse method may spend on full probes, or a thin one on marks. */
    public int spareBytes() {
        return spareBytes;
    }

    public boolean hasFullProbes() {
        return extent.compareTo(Extent.GATES) <= 0;
    }

    public boolean hasRoomForTraps() {
        return extent.compareTo(Extent.SPARSE) <= 0;
    }

    public boolean isSparse() {
        return extent == Extent.SPARSE || extent == Extent.SPARSE_WITHOUT_TRAPS || extent == Extent.THIN;
    }

    /** Takes the size of the method before and after its probes. False if they must be put in again, by a new plan. */
    public boolean accept(int original, int probed) {
        int limit = limit(original);
        if (probed > limit) {
            stepDown(limit);
            return false;
        }

        if (isSparse() && !isFilled) {
            isFilled = true;
            spareBytes = limit == LONGEST_LEGAL ? LEAST_FILL * 4 : Math.max(FILLED_TO - probed, LEAST_FILL);
            spareBytes = extent == Extent.THIN ? limit - probed : Math.min(spareBytes, limit - probed);
            return false;
        }
        return true;
    }

    private int limit(int original) {
        if (original > LONGEST_COMPILED || givesUpTheJit || isSteppedIn) {
            return LONGEST_LEGAL;
        }
        return isRequired && extent != Extent.GATES ? LONGEST_COMPILED - ROOM_FOR_A_CONDITION : LONGEST_COMPILED;
    }

    private void stepDown(int limit) {
        // A stop is for stepping on from, which takes marks; and no breakpoint is dropped for the sake of speed.
        boolean wouldLoseTooMuch =
                (extent == Extent.SPARSE_WITHOUT_TRAPS && willStop) || (extent == Extent.GATES && isRequired);
        if (wouldLoseTooMuch && limit < LONGEST_LEGAL) {
            givesUpTheJit = true;
            extent = Extent.FULL;
        } else if (spareBytes == 0) {
            extent = switch (extent) {
                case FULL -> Extent.SPARSE;
                case SPARSE -> Extent.SPARSE_WITHOUT_TRAPS;
                case SPARSE_WITHOUT_TRAPS -> Extent.THIN;
                case THIN -> isRequired ? Extent.GATES : takesMarks ? Extent.MARKS : Extent.NONE;
                case GATES, MARKS, NONE -> Extent.NONE;
            };
        }
        spareBytes = 0;
    }

    /** Takes its size with the record's calls alone. False if it must do without, to leave room for a breakpoint. */
    public boolean acceptRecording(int original, int added) {
        boolean fits = added == 0 || original + added <= LONGEST_RECORDED;
        isTooLongToRecord |= !fits;
        return fits;
    }

    public void leaveUntouched() {
        extent = Extent.NONE;
    }
}
