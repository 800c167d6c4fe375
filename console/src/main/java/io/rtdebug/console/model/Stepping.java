package io.rtdebug.console.model;

/** How far a step goes. */
public enum Stepping {
    /** To the next line anywhere, so also into a call. */
    INTO,
    /** To the next line of the same frame. */
    OVER,
    /** To the next line of a caller. */
    OUT
}
