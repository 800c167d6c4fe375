package io.rtdebug.it.oracle;

import io.rtdebug.it.oracle.PastHazards.Episode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Generates a program from a seed, together with what to type at some moments of its past.
 *
 * <p>With {@code -Dnoting=true}, the program evaluates each moment's questions when it gets there, and prints the
 * answers. The debugged run leaves that out, so that noting the answers cannot affect what the record proves.
 */
final class PastProgram {
    private static final int MOMENTS = 6;
    private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\w");

    /** An expression to type, and the expression that the program evaluates to get the right answer. */
    record Question(String moment, int number, String typed, String noted, boolean isScalar) {
        String label() {
            return moment + "." + number;
        }
    }

    /** The start of the line that is marked with this name. */
    record Moment(String name, List<Question> questions, List<String> changes) {}

    private final Random random;
    private final boolean isWild;
    private final Map<List<String>, Deque<String>> decks = new HashMap<>();
    private final List<String> declarations = new ArrayList<>();
    private final List<String> body = new ArrayList<>();
    private final List<Moment> moments = new ArrayList<>();

    PastProgram(long seed, boolean isWild) {
        this.random = new Random(seed);
        this.isWild = isWild;
        PastChanges.VARIABLES.forEach(it -> declarations.add(fill(it)));
        PastChanges.FILLING.forEach(it -> body.add(fill(it)));
        List<Episode> episodes = isWild ? declareHazards() : List.of();
        for (int number = 0; number < MOMENTS; number++) {
            addStatements();
            addMoment(number, episodes);
        }
        addStatements();
    }

    List<Moment> moments() {
        return moments;
    }

    String main() {
        List<String> lines = new ArrayList<>();
        declarations.forEach(it -> lines.add(it + ";"));
        lines.addAll(body);
        lines.add("Run.say(\"the end\"); // @end");
        PastQuestions.END_STATE.forEach(it -> lines.add("Run.say(" + it + ");"));
        if (isWild) {
            lines.add("Run.say(" + PastHazards.END_STATE + ");");
        }
        return PastClasses.IMPORTS
                + (isWild ? "import library.Keeper;\n" : "")
                + """
                public class Main {
                    public static void main(String[] args) throws Exception {
                %s    }
                }
                """.formatted(String.join("\n", lines).indent(8));
    }

    /**
     * Returns the class that notes the answers. In {@code main}, that code would make the method too long to record.
     */
    String notes() {
        String parameters = declarations.stream().map(PastProgram::typeAndName).collect(Collectors.joining(", "));
        StringBuilder text = new StringBuilder(PastClasses.IMPORTS).append("""
                class Notes {
                    static List<Object> fields(Item it) {
                        return Arrays.asList(it.count, it.cents, it.weight, it.name, it.colour, it.partner, it.version());
                    }
                """);
        for (Moment moment : moments) {
            text.append("    static void %s(%s) {\n".formatted(moment.name(), parameters));
            moment.questions()
                    .forEach(it ->
                            text.append("        Run.note(\"%s\", () -> %s);\n".formatted(it.label(), it.noted())));
            text.append("    }\n");
        }
        return text.append("}\n").toString();
    }

    /** Declares the variables of a wild program, and returns every episode, filled in and in a random order. */
    private List<Episode> declareHazards() {
        declarations.add(PastHazards.ACCESS_ORDERED);
        body.add(PastHazards.FILLING);
        List<Episode> episodes = new ArrayList<>();
        for (Episode template : PastHazards.EPISODES) {
            Map<String, String> values = new HashMap<>(Map.of("$t", "" + episodes.size(), "$v", "v" + episodes.size()));
            if (!template.variable().isEmpty()) {
                declarations.add(fill(template.variable(), values));
            }
            episodes.add(new Episode(
                    template.variable(),
                    fill(template.before(), values),
                    fill(template.after(), values),
                    template.questions().stream().map(it -> fill(it, values)).toList()));
        }
        Collections.shuffle(episodes, random);
        return episodes;
    }

    private void addStatements() {
        for (int left = (isWild ? 6 : 10) + random.nextInt(4); left > 0; left--) {
            String statement = draw(isWild && random.nextInt(6) == 0 ? PastHazards.STATEMENTS : PastChanges.STATEMENTS);
            body.add(guarded(statement));
        }
        // Real programs also read their containers, which must not cost the record its proof.
        body.add(guarded("Run.say(" + draw(PastQuestions.SCALARS) + ");"));
    }

    private void addMoment(int number, List<Episode> episodes) {
        String name = "moment" + number;
        List<Episode> current = IntStream.range(0, episodes.size())
                .filter(index -> index % MOMENTS == number)
                .mapToObj(episodes::get)
                .toList();
        String arguments = declarations.stream()
                .map(it -> typeAndName(it).replaceAll(".* ", ""))
                .collect(Collectors.joining(", "));
        current.forEach(it -> body.add(it.before()));
        body.add("if (Run.NOTING) Notes.%s(%s); // @%s".formatted(name, arguments, name));
        current.forEach(it -> body.add(it.after()));

        List<String> texts = new ArrayList<>();
        current.forEach(it -> texts.addAll(it.questions()));
        List<String> changes = new ArrayList<>(List.of(draw(PastChanges.STATEMENTS), draw(PastChanges.DISGUISED)));
        if (isWild) {
            // An episode's variable must also be right before and after the episode's own moment.
            texts.add(pick(pick(episodes).questions()));
            texts.add(pick(pick(episodes).questions()));
        }
        changes.add(draw(isWild ? PastHazards.DISGUISED : PastChanges.DISGUISED));
        texts.add(draw(PastQuestions.SHOWN));
        IntStream.range(0, isWild ? 5 : 40).forEach(i -> texts.add(draw(PastQuestions.SCALARS)));
        List<Question> questions = IntStream.range(0, texts.size())
                .mapToObj(index -> question(name, index, texts.get(index)))
                .toList();
        moments.add(new Moment(name, questions, changes));
    }

    private static Question question(String moment, int number, String text) {
        String[] sides = text.split(" => ");
        return new Question(moment, number, sides[0], sides[sides.length - 1], sides.length == 1);
    }

    private static String guarded(String statement) {
        return "try { " + statement + " } catch (RuntimeException e) { Run.say(e.getClass()); }";
    }

    private static String typeAndName(String declaration) {
        return declaration.substring(0, declaration.indexOf(" = "));
    }

    /** Fills in a random template. None is drawn twice until all have been drawn, so a short run covers the most. */
    private String draw(List<String> templates) {
        Deque<String> deck = decks.computeIfAbsent(templates, it -> new ArrayDeque<>());
        if (deck.isEmpty()) {
            List<String> shuffled = new ArrayList<>(templates);
            Collections.shuffle(shuffled, random);
            deck.addAll(shuffled);
        }
        return fill(deck.pop());
    }

    private String fill(String template) {
        return fill(template, new HashMap<>());
    }

    private String fill(String template, Map<String, String> values) {
        return PLACEHOLDER
                .matcher(template)
                .replaceAll(it -> Matcher.quoteReplacement(
                        values.computeIfAbsent(it.group(), name -> pick(PastChanges.PLACEHOLDERS.get(name)))));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
