package io.rtdebug.it.cases;

import static java.util.stream.Collectors.joining;

import io.rtdebug.it.support.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The input that a {@code .case} file types, and the output that it expects. Each {@code Step} is one input and its
 * expected output. The first step types nothing, and covers the output at start-up.
 */
record Transcript(List<Step> steps) {
    private static final String CONTINUATION = "...> ";
    private static final Pattern TROUBLE = Pattern.compile("^(error|exception):.*", Pattern.MULTILINE);

    static Transcript parse(String text) {
        List<Step> steps = new ArrayList<>(List.of(new Step(new ArrayList<>(), new ArrayList<>())));
        for (String line : text.lines().filter(line -> !line.isBlank()).toList()) {
            String rest = line.substring(Math.min(2, line.length()));
            Step last = steps.get(steps.size() - 1);
            switch (line.charAt(0)) {
                case '>' -> steps.add(new Step(new ArrayList<>(List.of(rest)), new ArrayList<>()));
                case '.' -> last.typed().add(rest);
                case '=' -> last.checks().add(new Check(true, "==> " + rest + "\n"));
                case '~' -> last.checks().add(new Check(true, rest));
                case '!' -> last.checks().add(new Check(false, rest));
                case '#' -> {}
                default -> throw new IllegalArgumentException("bad transcript line: " + line);
            }
        }
        return new Transcript(steps);
    }

    String input() {
        return steps.stream()
                .flatMap(step -> step.typed().stream())
                .map(line -> line + "\n")
                .collect(joining());
    }

    /**
     * Describes the first difference between the output and this transcript; empty if they match. The echoed input
     * lines divide the output into the answers to each step.
     */
    Optional<String> firstFault(String output) {
        List<String> answers = new ArrayList<>();
        int position = 0;
        for (Step step : steps) {
            for (int index = 0; index < step.typed().size(); index++) {
                String echo = (index == 0 ? Session.PROMPT : CONTINUATION)
                        + step.typed().get(index);
                int found = output.indexOf(echo + "\n", position);
                if (found < 0) {
                    return Optional.of("the console never echoed \"" + echo + "\"");
                }
                if (index == 0) {
                    answers.add(output.substring(position, found));
                }
                position = found + echo.length() + 1;
            }
        }
        answers.add(output.substring(position));
        for (int index = 0; index < steps.size(); index++) {
            Step step = steps.get(index);
            Optional<String> fault = step.firstFault(answers.get(index));
            if (fault.isPresent()) {
                return Optional.of(step.description() + ": " + fault.get());
            }
        }
        return Optional.empty();
    }

    record Check(boolean wanted, String text) {}

    record Step(List<String> typed, List<Check> checks) {
        String description() {
            return typed.isEmpty() ? "at start-up" : "after \"" + typed.get(0) + "\"";
        }

        Optional<String> firstFault(String answer) {
            int position = 0;
            boolean expectsTrouble = false;
            for (Check check : checks) {
                if (check.wanted()) {
                    int found = answer.indexOf(check.text(), position);
                    if (found < 0) {
                        return Optional.of("wanted \"" + check.text().strip() + "\"");
                    }
                    position = found + check.text().length();
                    expectsTrouble |= TROUBLE.matcher(check.text()).lookingAt();
                } else if (answer.contains(check.text())) {
                    return Optional.of("must not print \"" + check.text() + "\"");
                }
            }
            return expectsTrouble
                    ? Optional.empty()
                    : TROUBLE.matcher(answer).results().findFirst().map(line -> "unexpected \"" + line.group() + "\"");
        }
    }
}
