package io.rtdebug.agent.config;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Spelling;
import io.rtdebug.console.files.TextFiles;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.parse.BreakpointParser;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a config file: each line is a comment, {@code key = value}, a command, or just a location at which to set a
 * breakpoint.
 */
final class ConfigFile {
    static final int MAX_BYTES = 1024 * 1024;

    private ConfigFile() {}

    static List<Option> read(File file) {
        String text;
        try {
            text = TextFiles.read(file, MAX_BYTES);
        } catch (Refusal refusal) {
            throw new Refusal("config: " + refusal.getMessage());
        }
        List<Option> options = new ArrayList<>();
        String[] lines = text.split("\n");
        for (int i = 0; i < lines.length; i++) {
            // Text pasted from a web page has no-break spaces, and concatenated files have byte order marks or
            // end-of-file characters in the middle.
            String line = lines[i].replace('\u00A0', ' ')
                    .replace("\uFEFF", "")
                    .replace("\u001A", "")
                    .strip();
            if (!line.isEmpty() && !line.startsWith("#") && !line.startsWith("//")) {
                options.add(option(
                        line, file + ":" + (i + 1), file.getAbsoluteFile().getParentFile()));
            }
        }
        return options;
    }

    private static Option option(String line, String origin, @Nullable File folder) {
        int wordStart = line.startsWith("/") ? 1 : 0;
        int wordEnd = wordStart;
        while (wordEnd < line.length() && Character.isLetter(line.charAt(wordEnd))) {
            wordEnd++;
        }
        String word = line.substring(wordStart, wordEnd);
        String rest = line.substring(wordEnd).strip();
        if (rest.startsWith("=")) {
            return Option.of(word, withoutComment(rest.substring(1)), origin, folder);
        }
        boolean standsAlone = wordEnd == line.length() || Character.isWhitespace(line.charAt(wordEnd));
        List<String> commands = new ArrayList<>();
        for (BreakpointSpec.Kind kind : BreakpointSpec.Kind.values()) {
            if (standsAlone && kind.isNamed(word)) {
                if (!kind.needsNoFrame()
                        && !(kind == BreakpointSpec.Kind.WATCH && BreakpointParser.isOfAField(rest.strip()))) {
                    throw new Refusal(
                            origin + ": " + word + " needs a frame; type it at a stop, or put it in a script");
                }
                return new Option(
                        word,
                        kind == BreakpointSpec.Kind.LOG || kind == BreakpointSpec.Kind.ACTION
                                ? rest
                                : withoutComment(rest),
                        kind,
                        origin,
                        folder);
            }
            commands.add(kind.command());
        }
        if (standsAlone && !rest.startsWith(":")) {
            refuseMistypedWord(word, commands, origin);
        }
        return new Option("break", withoutComment(line), BreakpointSpec.Kind.BREAK, origin, folder);
    }

    // Without this check, "brake A.java:3" would be read as a breakpoint in a file named "brake A.java", and never be
    // hit.
    private static void refuseMistypedWord(String word, List<String> commands, String origin) {
        if (Options.KEYS.contains(word)) {
            throw new Refusal(origin + ": '" + word + "' is an option; write " + word + " = VALUE");
        }
        String nearest = Spelling.nearest(word, commands);
        if (!word.equals("at") && Spelling.distance(word, nearest) <= (word.length() > 3 ? 2 : 1)) {
            throw new Refusal(origin + ": unknown command '" + word + "'; did you mean '" + nearest + "'?");
        }
    }

    private static String withoutComment(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '"' || c == '\'') {
                i = Math.max(i, OptionSplitter.closingQuote(text, i));
            } else if (i > 0 && Character.isWhitespace(text.charAt(i - 1)) && (c == '#' || text.startsWith("// ", i))) {
                return text.substring(0, i);
            }
        }
        return text;
    }
}
