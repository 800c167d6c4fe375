package io.rtdebug.agent.site;

/** When, relative to its instruction, a site's probe runs. */
public enum SiteKind {
    /** Before the first instruction of a line. */
    LINE,
    /** Before a jump back into the middle of another line, as to the head of a for-each loop. It has that line. */
    LOOP,
    /** Once a call, even if the first instruction starts a loop. */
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
    /** After a call, where a variable is used before the next line: what was assigned meanwhile goes in here. */
    AFTER_CALL,
    /** Before a field is written. Its last two variables are {@code $old} and {@code $new}. */
    WRITE
}
