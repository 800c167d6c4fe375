package io.rtdebug.it.cases;

import io.rtdebug.it.support.Marks;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * A parsed {@code .case} file (a scripted console session), with its named line references replaced by line numbers.
 * The format is described in the README beside the cases.
 */
record CaseFile(Map<String, String> header, Map<String, String> files, Transcript transcript) {
    private static final Pattern SECTION = Pattern.compile("^-- (.+) --\n", Pattern.MULTILINE);
    private static final Pattern WORD = Pattern.compile("(?:[^\\s'\"]+|'[^']*'|\"[^\"]*\")+");
    private static final Pattern QUOTED = Pattern.compile("'([^']*)'|\"([^\"]*)\"");

    static CaseFile parse(String source) {
        String text = source.replace("\r\n", "\n");
        String[] bodies = SECTION.split(text, -1);
        List<MatchResult> titles = SECTION.matcher(text).results().toList();
        Map<String, String> files = new LinkedHashMap<>();
        for (int index = 0; index < titles.size(); index++) {
            files.put(titles.get(index).group(1), bodies[index + 1]);
        }
        Marks marks = new Marks(files.values());
        files.replaceAll((name, body) -> marks.fill(body));

        Map<String, String> header = new LinkedHashMap<>();
        marks.fill(bodies[0]).lines().filter(line -> !line.isBlank()).forEach(line -> {
            String[] keyAndValue = line.split(": ", 2);
            if (keyAndValue.length < 2) {
                throw new IllegalArgumentException("bad header line: " + line);
            }
            header.put(keyAndValue[0], keyAndValue[1]);
        });
        String transcript = Objects.requireNonNull(files.remove("transcript"), "the case has no transcript");
        return new CaseFile(header, files, Transcript.parse(transcript));
    }

    String text(String key, String fallback) {
        return header.getOrDefault(key, fallback);
    }

    int number(String key, int fallback) {
        return Integer.parseInt(text(key, String.valueOf(fallback)).strip());
    }

    /** Returns a header's value split into words at white space. Quotes keep a word together. */
    List<String> words(String key, String fallback) {
        return WORD.matcher(text(key, fallback))
                .results()
                .map(word -> QUOTED.matcher(word.group()).replaceAll("$1$2"))
                .toList();
    }
}
