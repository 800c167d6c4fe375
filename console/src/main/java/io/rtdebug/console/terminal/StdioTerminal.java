package io.rtdebug.console.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A terminal over a plain input stream and output stream, without line editing. Its output reads as a transcript of the
 * session.
 */
final class StdioTerminal implements Terminal {
    private static final int NO_WRAPPING = 10_000;

    private final LineInput lines;
    private final OutputStream out;
    private final boolean echoes;
    private final ProgramOutput programOutput = new ProgramOutput();

    /** The prompt that has been printed and not yet answered. */
    private @Nullable String openPrompt;

    StdioTerminal(InputStream in, OutputStream out, boolean echoes) {
        this.lines = new LineInput(in);
        this.out = out;
        this.echoes = echoes;
    }

    @Override
    public boolean isInteractive() {
        return false;
    }

    @Override
    public boolean hasColour() {
        return false;
    }

    @Override
    public int width() {
        return NO_WRAPPING;
    }

    @Override
    public void println(String text) {
        programOutput.flush();
        synchronized (this) {
            write(openPrompt == null ? text + "\n" : "\n" + text + "\n" + openPrompt);
        }
    }

    /** Does nothing: a plain stream has no terminal modes to set, and no Ctrl-C. */
    @Override
    public void acquire(Runnable interrupt) {}

    @Override
    public void release() {}

    @Override
    public Input read(String prompt, Editor editor) {
        while (true) {
            try {
                return readInput(prompt, editor);
            } catch (LineInput.TooLong refusal) {
                println("error: " + refusal.getMessage());
                lines.skipRestOfLine();
            } catch (Withdrawn withdrawn) {
                return Signal.WITHDRAWN;
            }
        }
    }

    private Input readInput(String prompt, Editor editor) {
        String input = readLine(prompt, editor);
        if (input == null) {
            return Signal.END_OF_INPUT;
        }
        while (editor.isUnfinished(input)) {
            String more = readLine(LineEditor.CONTINUATION_PROMPT, editor);
            if (more == null) {
                break;
            }
            input = input + "\n" + more;
        }
        return new Typed(input);
    }

    private @Nullable String readLine(String prompt, Editor editor) {
        programOutput.flush();
        // If input is echoed and a line is already available, do not show the prompt yet. finishLine then prints the
        // prompt and the line in one write, so that no other thread's output can come between them.
        if (!echoes || !lines.isReady()) {
            show(prompt);
        }
        String line = null;
        try {
            lines.await(editor::isWithdrawn);
            line = lines.next();
            return line;
        } finally {
            finishLine(prompt, line);
        }
    }

    private synchronized void show(String prompt) {
        write(prompt);
        openPrompt = prompt;
    }

    private synchronized void finishLine(String prompt, @Nullable String line) {
        String missingPrompt = openPrompt == null ? prompt : "";
        openPrompt = null;
        if (line == null) {
            write(missingPrompt + "\n");
        } else if (echoes) {
            write(missingPrompt + line + "\n");
        }
    }

    private void write(String text) {
        try {
            out.write(text.getBytes(UTF_8));
        } catch (IOException nobodyListens) {
            // As with System.out, a closed pipe must not fail the program.
        }
    }
}
