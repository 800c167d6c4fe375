package io.rtdebug.console.terminal;

import io.rtdebug.console.plugin.Completions;
import java.util.List;
import org.jline.reader.Candidate;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.EOFError;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;

/** Lets the console, rather than JLine's shell grammar, say where an input ends and which text TAB replaces. */
final class JLineParser implements Parser {
    private final Terminal.Editor editor;

    JLineParser(Terminal.Editor editor) {
        this.editor = editor;
    }

    @Override
    public ParsedLine parse(String line, int cursor, ParseContext context) {
        if (context == ParseContext.ACCEPT_LINE && editor.isUnfinished(line)) {
            throw new EOFError(-1, -1, "unfinished input");
        }
        Completions completions = context == ParseContext.COMPLETE
                ? editor.complete(line.substring(0, cursor))
                : new Completions(cursor, List.of());
        return new Word(line, cursor, completions);
    }

    @Override
    public boolean isEscapeChar(char character) {
        return false;
    }

    /**
     * Serves as JLine's completer. The candidates were already found during parsing, because they determine where the
     * word to complete starts.
     */
    static void addCandidates(LineReader reader, ParsedLine line, List<Candidate> candidates) {
        for (Completions.Candidate offer : ((Word) line).completions().candidates()) {
            String detail = offer.detail().isEmpty()
                    ? null
                    : offer.detail()
                            .replaceFirst("^\\((.*?)\\): ", "$1 -> ")
                            .replace(" | (", " | ")
                            .replace("): ", " -> ")
                            .strip();
            candidates.add(new Candidate(offer.text(), offer.text(), null, detail, null, null, false));
        }
    }

    /** The word that TAB replaces: the text from the position where the completions start up to the cursor. */
    private record Word(String line, int cursor, Completions completions) implements CompletingParsedLine {
        @Override
        public String word() {
            return line.substring(completions.start(), cursor);
        }

        @Override
        public int wordCursor() {
            return word().length();
        }

        @Override
        public int wordIndex() {
            return 0;
        }

        @Override
        public List<String> words() {
            return List.of(word());
        }

        @Override
        public CharSequence escape(CharSequence candidate, boolean complete) {
            return candidate;
        }

        @Override
        public int rawWordCursor() {
            return wordCursor();
        }

        @Override
        public int rawWordLength() {
            return wordCursor();
        }
    }
}
