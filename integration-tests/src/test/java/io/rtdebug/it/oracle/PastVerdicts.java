package io.rtdebug.it.oracle;

import io.rtdebug.it.oracle.PastProgram.Question;
import io.rtdebug.it.support.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Asks questions at a prompt in the past, and compares the answers with those that the program noted. */
final class PastVerdicts {
    private static final Pattern NOTED = Pattern.compile("(?m)^noted\\| (\\S+) (.*)$");
    private static final Pattern MARKED = Pattern.compile("(?m)^error:|\\(now\\)");
    private static final Pattern THROWN = Pattern.compile("(?m)^exception: ([\\w.$]+)");
    private static final Pattern VALUE = Pattern.compile("(?m)^.*? ==> (.*)$");
    private static final String SEPARATOR = " ; ";

    private final Map<String, String> noted;
    private final List<String> wrong = new ArrayList<>();
    private final Map<String, Integer> marked = new TreeMap<>();
    private int asked;

    PastVerdicts(String outputWithNotes) {
        noted = NOTED.matcher(outputWithNotes)
                .results()
                .collect(Collectors.toMap(it -> it.group(1), it -> it.group(2)));
    }

    /** Types one input, and returns what is printed between its echo and the next prompt. */
    static String answer(Session session, String input) {
        String output = session.forgetOutput().type(input).awaitPrompt().output();
        return output.substring(output.indexOf('\n') + 1, output.lastIndexOf('\n') + 1);
    }

    /**
     * Asks the questions of one moment. To save time, up to {@code groupSize} of them are joined into one input. A
     * mark applies to a whole input, so a group that is not simply right is asked again, one question at a time.
     */
    void ask(Session session, List<Question> questions, int groupSize) {
        asked += questions.size();
        List<Question> joinable = new ArrayList<>();
        for (Question question : questions) {
            if (groupSize > 1 && question.isScalar() && expected(question).startsWith("value ")) {
                joinable.add(question);
            } else {
                askAlone(session, question);
            }
        }
        for (int start = 0; start < joinable.size(); start += groupSize) {
            askTogether(session, joinable.subList(start, Math.min(start + groupSize, joinable.size())));
        }
    }

    List<String> wrong() {
        return wrong;
    }

    double unmarkedPercent() {
        return 100.0 * (asked - markedCount()) / asked;
    }

    String describeMarks() {
        return marked.entrySet().stream()
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .map(it -> "%n%3d x %s".formatted(it.getValue(), it.getKey()))
                .collect(Collectors.joining("", "%d of %d answers are marked:".formatted(markedCount(), asked), ""));
    }

    private int markedCount() {
        return marked.values().stream().mapToInt(Integer::intValue).sum();
    }

    private void askAlone(Session session, Question question) {
        String answer = answer(session, question.typed());
        if (MARKED.matcher(answer).find()) {
            // An error's text is kept, because it may be about the expression rather than about the past.
            String reason = answer.startsWith("error:")
                    ? "  [" + answer.lines().findFirst().orElseThrow() + "]"
                    : "";
            marked.merge(question.typed() + reason, 1, Integer::sum);
        } else if (!read(answer).equals(expected(question))) {
            wrong.add(describe(question, question.typed(), expected(question), answer));
        }
    }

    private void askTogether(Session session, List<Question> group) {
        String typed = group.stream()
                .map(it -> "(" + it.typed() + ")")
                .collect(Collectors.joining(" + \"" + SEPARATOR + "\" + ", "\"\" + ", ""));
        String expected = group.stream()
                .map(it -> expected(it).substring("value ".length()))
                .collect(Collectors.joining(SEPARATOR, "value ", ""));
        String answer = answer(session, typed);
        boolean isMarked = MARKED.matcher(answer).find();
        if (isMarked || !read(answer).equals(expected)) {
            int wrongBefore = wrong.size();
            group.forEach(it -> askAlone(session, it));
            if (!isMarked && wrong.size() == wrongBefore) {
                wrong.add(describe(group.get(0), typed, expected, answer));
            }
        }
    }

    private String expected(Question question) {
        return noted.get(question.label());
    }

    /** Puts an answer into the form in which the program notes its own, without quotes or an array's type. */
    private static String read(String answer) {
        Matcher thrown = THROWN.matcher(answer);
        if (thrown.find()) {
            return "throws " + thrown.group(1);
        }
        Matcher value = VALUE.matcher(answer);
        return value.find()
                ? "value " + value.group(1).replaceAll("^[\"'](.*)[\"']$", "$1").replaceAll("^int\\[\\d+] ", "")
                : answer;
    }

    private static String describe(Question question, String typed, String expected, String answer) {
        return "%s: %s%n    the program: %s%n    rtdebug:     %s"
                .formatted(question.moment(), typed, expected, read(answer));
    }
}
