package io.rtdebug.agent.site;

import org.jspecify.annotations.Nullable;

/**
 * Decides how much instrumentation one method gets. The plan begins with all that was asked for, and steps down through
 * the {@link Extent}s until the instrumented method is small enough for the JIT to treat it like the original method.
 *
 * <p>A <i>mark</i> is a call that only reports that a line starts. A <i>full probe</i> also passes the local variables
 * to the debugger. A <i>gate</i> is the full probe that tests a breakpoint. A <i>trap</i> is an exception handler that
 * reports the local variables when an instruction throws.
 */
public final class MethodPlan {
    /** HotSpot inlines no method of more bytes than this (FreqInlineSize). */
    public static final int LONGEST_INLINED = 325;

    /**
     * HotSpot compiles no method of more bytes than this (HugeMethodLimit), and stops inlining into a method once that
     * method and the code inlined into it reach this size together (DesiredMethodLimit).
     */
    static final int LONGEST_COMPILED = 8000;

    public static final int LONGEST_LEGAL = 0xFFFF;

    private static final int LONGEST_RECORDED = 50_000;

    /** The bytes that a method with a gate keeps free, so that the JIT can inline the breakpoint's condition. */
    private static final int ROOM_FOR_A_CONDITION = 200;

    /**
     * The size in bytes up to which a sparse method, which has full probes on only some lines, is filled with them.
     * This size leaves the JIT room to inline the method's own calls.
     */
    private static final int FILLED_TO = 6500;

    private static final int LEAST_FILL = 1000;

    /** The levels of instrumentation, from most to least. */
    public enum Extent {
        /** A full probe on each line. */
        FULL,
        /**
         * Full probes on as many lines as there is room for, and marks on the others. The lines that follow a gate are
         * the first to get full probes. In a method without a gate, the first are the lines that follow the method's
         * entry and its exception handlers.
         */
        SPARSE,
        SPARSE_WITHOUT_TRAPS,
        /**
         * Gates, the code around the method that the {@code retry} and {@code return} commands need, and marks on as
         * many of the lines after a gate as there is room for.
         */
        THIN,
        /** Only the probes that were asked for at particular places, such as the gates of breakpoints. */
        GATES,
        MARKS,
        NONE
    }

    /**
     * Whether the method has a probe that must not be dropped: a gate, or the probe at a call of
     * {@code RuntimeDebugger}.
     */
    public boolean isRequired;

    /** Whether the method has a probe that stops, or prints, every time that it is reached. */
    public boolean willStop;

    public boolean isSteppedIn;
    public boolean spillsAtEntry;
    public boolean isTooLongToRecord;

    /**
     * Whether the method has no stack map frames, and would not verify if probes stored its variables as their declared
     * types.
     */
    public boolean hasUnprovedVariables;

    /** Why the method must be left unchanged, or null if only its size could keep probes out. */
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

    /** Returns the bytes that a sparse method may spend on full probes, or a {@link Extent#THIN} method on marks. */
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

    /**
     * Checks the method's size in bytes before and after its probes were inserted. Returns false if this plan has
     * changed as a result, so that the probes must be inserted again.
     */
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
        // Give up JIT compilation rather than lose important probes. If the method is sure to stop, the user will want
        // to step on from there, which needs marks. And a breakpoint is never dropped for the sake of speed.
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

    /**
     * Returns whether the method can be recorded for stepping backwards, given its original size and the bytes that
     * recording adds. Returns false if recording would leave too little room in the method for a breakpoint's probes.
     */
    public boolean acceptRecording(int original, int added) {
        boolean fits = added == 0 || original + added <= LONGEST_RECORDED;
        isTooLongToRecord |= !fits;
        return fits;
    }

    public void leaveUntouched() {
        extent = Extent.NONE;
    }
}
