package io.rtdebug.console.plugin;

import java.util.Collection;
import java.util.List;

/**
 * What TAB offers.
 *
 * @param start where in the text the part that a candidate replaces begins
 * @param candidates in the order in which to show them
 */
public record Completions(int start, List<Candidate> candidates) {
    /** No offer. */
    public static final Completions NONE = new Completions(0, List.of());

    /**
     * One offer.
     *
     * @param text what to insert, such as {@code size()} or {@code get(}
     * @param detail a type or signatures to show beside it; may be empty
     */
    public record Candidate(String text, String detail) {}

    /** Offers those of {@code words} that the last blank-separated word of {@code text} begins. */
    public static Completions ofWords(String text, Collection<String> words) {
        int start = text.lastIndexOf(' ') + 1;
        return new Completions(
                start,
                words.stream()
                        .filter(word -> word.startsWith(text.substring(start)))
                        .distinct()
                        .sorted()
                        .map(word -> new Candidate(word, ""))
                        .toList());
    }

    /** The same offers, for a text that has {@code offset} more characters in front. */
    public Completions shift(int offset) {
        return new Completions(start + offset, candidates);
    }
}
