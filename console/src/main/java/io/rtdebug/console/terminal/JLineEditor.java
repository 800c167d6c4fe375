package io.rtdebug.console.terminal;

import io.rtdebug.console.terminal.Terminal.Input;
import io.rtdebug.console.terminal.Terminal.Signal;
import io.rtdebug.console.terminal.Terminal.Typed;
import java.io.ByteArrayInputStream;
import java.io.IOError;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import org.jline.builtins.Less;
import org.jline.builtins.Source;
import org.jline.keymap.KeyMap;
import org.jline.reader.Binding;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReader.Option;
import org.jline.reader.Reference;
import org.jline.reader.UserInterruptException;
import org.jline.reader.Widget;
import org.jline.reader.impl.DefaultHighlighter;
import org.jline.reader.impl.LineReaderImpl;
import org.jline.terminal.Size;
import org.jline.utils.AttributedString;

/** Line editing for Java input, over any JLine terminal that passes Ctrl-C on as a key. */
final class JLineEditor implements LineEditor {
    private static final String CANCEL_WIDGET = "rtdebug-cancel";
    private static final String INDENT = "    ";

    private final org.jline.terminal.Terminal terminal;
    private final LineReaderImpl reader;
    private boolean hasHistory;

    JLineEditor(org.jline.terminal.Terminal terminal) {
        this.terminal = terminal;
        reader = new LineReaderImpl(terminal, "rtdebug", new HashMap<>());
        // Turn off shell-like handling: ! and \ have their Java meanings, and blanks inside a string matter.
        reader.setOpt(Option.DISABLE_EVENT_EXPANSION);
        reader.unsetOpt(Option.HISTORY_REDUCE_BLANKS);
        reader.unsetOpt(Option.HISTORY_IGNORE_SPACE);
        reader.setVariable(LineReader.SECONDARY_PROMPT_PATTERN, CONTINUATION_PROMPT);
        // Turn off the cursor's brief jump to the matching bracket, which would delay typing at each closing bracket.
        reader.setVariable(LineReader.BLINK_MATCHING_PAREN, 0L);
        // Style completions as bold and faint, which, unlike colours, suit every background and respect NO_COLOR.
        reader.setVariable(LineReader.COMPLETION_STYLE_STARTING, "bold");
        reader.setVariable(LineReader.COMPLETION_STYLE_DESCRIPTION, "faint");
        reader.setVariable(LineReader.HISTORY_SIZE, Integer.MAX_VALUE);
        reader.setCompleter(JLineParser::addCandidates);
        reader.setCompletionMatcher(new JLineMatcher());
        bindCtrlC();
        indentOnTab();
    }

    @Override
    public Input read(String prompt, Terminal.Editor editor) {
        reader.setParser(new JLineParser(editor));
        reader.setHighlighter((lineReader, text) -> highlight(editor, text));
        if (!hasHistory) {
            hasHistory = true;
            editor.history().forEach(reader.getHistory()::add);
        }
        boolean warned = false;
        while (true) {
            try {
                return new Typed(reader.readLine(prompt.replace("%", "%%")));
            } catch (UserInterruptException ctrlC) {
                boolean wasEmpty = ctrlC.getPartialLine().isEmpty();
                if (wasEmpty && warned) {
                    return Signal.INTERRUPT;
                }
                warned = wasEmpty;
                if (warned) {
                    println(INTERRUPT_HINT);
                }
            } catch (EndOfFileException ctrlD) {
                return Signal.CONTINUE;
            } catch (IOError hungUp) {
                return Signal.END_OF_INPUT;
            }
        }
    }

    // Colours the text being typed. During a history search, and for text that gets no colour or has tabs, this falls
    // back on JLine's default highlighter, which marks what the search has found and makes control characters visible.
    private AttributedString highlight(Terminal.Editor editor, String text) {
        String coloured = reader.getSearchTerm() == null ? editor.highlight(text) : text;
        return coloured.equals(text) || text.contains("\t")
                ? new DefaultHighlighter().highlight(reader, text)
                : AttributedString.fromAnsi(coloured);
    }

    @Override
    public void changePrompt(String prompt) {
        reader.setPrompt(prompt.replace("%", "%%"));
        if (reader.isReading()) {
            reader.callWidget(LineReader.REDISPLAY);
        }
    }

    @Override
    public boolean page(String text) {
        if (text.lines().count() < terminal.getHeight()) {
            return false;
        }
        try {
            new Less(terminal, Path.of(""))
                    .run(new Source.InputStreamSource(
                            new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)),
                            true,
                            "(q leaves, h helps)"));
            return true;
        } catch (InterruptedException | IOException | IOError ended) {
            return true;
        }
    }

    @Override
    public void println(String text) {
        reader.printAbove(text + "\n");
    }

    @Override
    public void resize(WindowSize size) {
        terminal.setSize(new Size(size.columns(), size.rows()));
        terminal.raise(org.jline.terminal.Terminal.Signal.WINCH);
    }

    private void bindCtrlC() {
        reader.getWidgets().put(CANCEL_WIDGET, () -> {
            throw new UserInterruptException(reader.getBuffer().toString());
        });
        for (KeyMap<Binding> keyMap : reader.getKeyMaps().values()) {
            keyMap.bind(new Reference(CANCEL_WIDGET), String.valueOf(KeyBuffer.CTRL_C));
        }
    }

    /**
     * Makes TAB indent at the start of a continuation line, instead of completing. This is needed when code is pasted
     * into a terminal that lacks bracketed paste, where a pasted tab looks the same as a typed one.
     */
    private void indentOnTab() {
        Widget complete = reader.getBuiltinWidgets().get(LineReader.COMPLETE_WORD);
        reader.getWidgets().put(LineReader.EXPAND_OR_COMPLETE, () -> {
            String before = reader.getBuffer().upToCursor();
            int lineBreak = before.lastIndexOf('\n');
            if (lineBreak >= 0 && before.substring(lineBreak).isBlank()) {
                reader.getBuffer().write(INDENT);
                return true;
            }
            return complete != null && complete.apply();
        });
    }
}
