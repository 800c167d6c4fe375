package io.rtdebug.console.repl;

import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.Completions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Provides tab completion for a whole input line: command names, their arguments, and Java. */
public final class LineCompleter implements Completer {
    private final InputClassifier classifier;
    private final Completer ofJava;

    /** The plugins' completers, whose candidates are added to the completions for Java. */
    final List<Completer> ofPlugins = new ArrayList<>();

    public LineCompleter(InputClassifier classifier, Completer ofJava) {
        this.classifier = classifier;
        this.ofJava = ofJava;
    }

    @Override
    public Completions complete(String input) {
        try {
            String word = input.stripLeading();
            if (word.startsWith("|")) {
                return complete(word.substring(1)).shift(input.length() - word.length() + 1);
            }
            if (word.matches("/?\\p{L}*")) {
                return firstWord(word).shift(input.length() - word.length());
            }
            ParsedInput line = classifier.parse(input);
            Command command = line.command();
            Completions offer = command == null
                    ? javaOffers(line.text())
                    : command.completer().complete(line.text());
            // Find where the completed text starts by counting back from the end of the input, since expanding an alias
            // may have changed the input's beginning.
            int shift = input.length() - line.text().length();
            return offer.start() + shift < 0 ? Completions.NONE : offer.shift(shift);
        } catch (RuntimeException | LinkageError | StackOverflowError e) {
            // Half-typed text can fail in any way. The worst outcome must be that there are no completions.
            return Completions.NONE;
        }
    }

    private Completions firstWord(String word) {
        boolean slash = word.startsWith("/");
        String prefix = word.substring(slash ? 1 : 0);
        Map<String, Completions.Candidate> candidates = new LinkedHashMap<>();
        (slash ? Completions.NONE : javaOffers(word)).candidates().forEach(it -> candidates.put(it.text(), it));
        classifier
                .firstWords()
                .filter(name -> name.startsWith(prefix))
                .sorted()
                .forEach(name -> candidates.putIfAbsent(name, new Completions.Candidate(name, "command")));
        return new Completions(slash ? 1 : 0, List.copyOf(candidates.values()));
    }

    private Completions javaOffers(String text) {
        List<Completions> all = Stream.concat(
                        Stream.of(ofJava.complete(text)), ofPlugins.stream().map(it -> offered(it, text)))
                .filter(it -> !it.candidates().isEmpty())
                .toList();
        int start = all.stream().mapToInt(Completions::start).min().orElse(0);
        return new Completions(
                start,
                all.stream()
                        .flatMap(offer -> offer.candidates().stream()
                                .map(it -> new Completions.Candidate(
                                        text.substring(start, offer.start()) + it.text(), it.detail())))
                        .toList());
    }

    private static Completions offered(Completer plugin, String text) {
        try {
            Completions offer = plugin.complete(text);
            return offer.start() >= 0 && offer.start() <= text.length() ? offer : Completions.NONE;
        } catch (RuntimeException | LinkageError broken) {
            return Completions.NONE;
        }
    }
}
