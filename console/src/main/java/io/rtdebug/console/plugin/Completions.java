package io.rtdebug.console.plugin;

import java.util.Collection;
import java.util.List;

/**
 * The candidates that TAB offers.
 *
 * @param start the index in the text at which the part that a candidate replaces begins
 * @param candidates the candidates, in the order in which to show them
 */
public record Completions(int start, List<Candidate> candidates) {
    /** No candidates. */
    public static final Completions NONE = new Completions(0, List.of());

    /**
     * One candidate.
     *
     * @param text what to insert, such as {@code size()} or {@code get(}
     * @param detail a type or signatures to show beside the text; may be empty
     */
    public record Candidate(String text, String detail) {}

    /** Offers each of {@code words} that starts with the last space-separated word of {@code text}. */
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

    /** Returns the same candidates, for a text that has {@code offset} more characters in front. */
    public Completions shift(int offset) {
        return new Completions(start + offset, candidates);
    }
}
