package io.rtdebug.console.terminal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jline.reader.Candidate;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.CompletionMatcher;
import org.jline.reader.LineReader;
import org.jspecify.annotations.Nullable;

/**
 * A completion matcher that accepts every candidate. The console has already chosen the candidates, and JLine's own
 * matcher would filter them again by other rules.
 */
final class JLineMatcher implements CompletionMatcher {
    private List<Candidate> offered = List.of();

    @Override
    public void compile(
            Map<LineReader.Option, Boolean> options,
            boolean prefix,
            CompletingParsedLine line,
            boolean caseInsensitive,
            int errors,
            String originalGroupName) {
        offered = List.of();
    }

    @Override
    public List<Candidate> matches(List<Candidate> candidates) {
        offered = candidates;
        return new ArrayList<>(candidates);
    }

    /**
     * Never reports an exact match, because a user who has typed the whole name {@code item} must still be offered
     * {@code items}.
     */
    @Override
    public @Nullable Candidate exactMatch() {
        return null;
    }

    @Override
    public String getCommonPrefix() {
        String prefix = offered.isEmpty() ? "" : offered.get(0).value();
        for (Candidate candidate : offered) {
            while (!candidate.value().startsWith(prefix)) {
                prefix = prefix.substring(0, prefix.offsetByCodePoints(prefix.length(), -1));
            }
        }
        return prefix;
    }
}
