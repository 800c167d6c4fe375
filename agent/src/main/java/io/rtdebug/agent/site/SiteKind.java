package io.rtdebug.agent.site;

/** When a probe (code that the debugger inserts) runs, relative to the instruction of its {@link Site}. */
public enum SiteKind {
    /** Before the first instruction of a line. */
    LINE,
    /**
     * Before a jump back into the middle of another line, as to the head of a for-each loop. The site's line number is
     * that of the jump's target.
     */
    LOOP,
    /** On entry to the method. This runs once for each call, even if the first instruction starts a loop. */
    ENTRY,
    /** Before a call of {@code RuntimeDebugger.run}. */
    RUN,
    /** Before a call of {@code RuntimeDebugger.eval} or {@code tryEval}. */
    EVAL,
    /** When an instruction has thrown. */
    TRAP,
    /** Before a return instruction. */
    RETURN,
    /** When an exception leaves the method. */
    UNWIND,
    /**
     * After a call, if a variable is used before the next line starts. Values that the user assigned during the call
     * are written back to the variables here.
     */
    AFTER_CALL,
    /**
     * Before a field is written. The probe reports two extra variables, {@code $old} and {@code $new}, after the
     * others.
     */
    WRITE
}
