package io.rtdebug.console.eval;

import java.util.List;

/**
 * What TAB offers.
 *
 * @param start where in the input the text that a candidate replaces begins
 */
public record Completions(int start, List<Candidate> candidates) {
    /**
     * One offer.
     *
     * @param text what to insert, such as {@code size()} or {@code get(}
     * @param detail a type or signatures to show beside it; may be empty
     */
    public record Candidate(String text, String detail) {}
}
