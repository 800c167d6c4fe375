package io.rtdebug.console.terminal;

import io.rtdebug.console.terminal.Terminal.Input;
import io.rtdebug.console.terminal.Terminal.Signal;
import io.rtdebug.console.terminal.Terminal.Typed;
import java.util.function.Consumer;

/**
 * Reads lines that the terminal itself has edited and echoed. It is used on a dumb terminal, or when JLine cannot
 * start.
 */
final class PlainEditor implements LineEditor {
    private final KeyBuffer keys;
    private final Consumer<String> screen;
    private volatile String openPrompt = "";

    PlainEditor(KeyBuffer keys, Consumer<String> screen) {
        this.keys = keys;
        this.screen = screen;
    }

    @Override
    public Input read(String prompt, Terminal.Editor editor) {
        StringBuilder input = new StringBuilder();
        boolean warned = false;
        while (true) {
            int ending = readLine(input.isEmpty() ? prompt : CONTINUATION_PROMPT, input);
            if (ending == KeyBuffer.CTRL_C) {
                if (input.isEmpty() && warned) {
                    return Signal.INTERRUPT;
                }
                warned = input.isEmpty();
                if (warned) {
                    println(INTERRUPT_HINT);
                }
                input.setLength(0);
            } else if (ending == KeyBuffer.END) {
                return Signal.END_OF_INPUT;
            } else if (ending == KeyBuffer.CTRL_D && input.isEmpty()) {
                return Signal.CONTINUE;
            } else if (ending == '\n' && editor.isUnfinished(input.toString())) {
                input.append('\n');
            } else {
                return new Typed(input.toString());
            }
        }
    }

    /** Appends one line to the input, and returns the key that ended it. */
    private int readLine(String prompt, StringBuilder input) {
        openPrompt = prompt;
        screen.accept(prompt);
        int key = keys.take(0);
        for (;
                key != '\n' && key != KeyBuffer.CTRL_C && key != KeyBuffer.CTRL_D && key != KeyBuffer.END;
                key = keys.take(0)) {
            input.append((char) key);
        }
        openPrompt = "";
        if (key != '\n') {
            screen.accept("\n");
        }
        return key;
    }

    @Override
    public void println(String text) {
        String prompt = openPrompt;
        screen.accept((prompt.isEmpty() ? "" : "\n") + text + "\n" + prompt);
    }

    /** Does nothing: the terminal wraps the line itself, so there is nothing to redraw. */
    @Override
    public void resize(WindowSize size) {}
}
