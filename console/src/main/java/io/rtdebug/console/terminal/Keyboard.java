package io.rtdebug.console.terminal;

import java.util.List;

/**
 * Takes the terminal's input, its modes and its resize signal from the program while a thread is stopped, and gives
 * them back afterwards. In between, it reads inputs through a {@link LineEditor}.
 */
final class Keyboard {
    private final Device device;
    private final KeyBuffer keys;
    private final TtyModes.Mode mode;
    private final LineEditor lineEditor;
    private volatile WindowSize size = WindowSize.DEFAULT;

    Keyboard(Device device, KeyBuffer keys, TtyModes.Mode mode, LineEditor lineEditor) {
        this.device = device;
        this.keys = keys;
        this.mode = mode;
        this.lineEditor = lineEditor;
    }

    synchronized void acquire(Runnable interrupt) {
        release();
        device.take(mode, keys, interrupt, this::resize);
    }

    /**
     * Gives the terminal back to the program. This must be complete before the method returns, as the program's next
     * statement may read the terminal, or save and change the terminal's modes.
     */
    synchronized void release() {
        device.giveBack();
    }

    Terminal.Input read(String prompt, Terminal.Editor editor) {
        keys.startReading(editor::isWithdrawn);
        List<ProgramLines> diverted = mode == TtyModes.Mode.KEYS ? ProgramLines.divert(lineEditor::println) : List.of();
        try {
            Terminal.Input input = lineEditor.read(prompt, editor);
            // JLine reports a hang-up in the same way as Ctrl-D, so the key buffer is asked which of them it was.
            return input == Terminal.Signal.CONTINUE && keys.hasEnded() ? Terminal.Signal.END_OF_INPUT : input;
        } catch (Withdrawn withdrawn) {
            return Terminal.Signal.WITHDRAWN;
        } finally {
            diverted.forEach(ProgramLines::restore);
            keys.finishReading();
        }
    }

    void changePrompt(String prompt) {
        lineEditor.changePrompt(prompt);
    }

    boolean page(String text) {
        keys.startReading(() -> false);
        try {
            return lineEditor.page(text);
        } finally {
            keys.finishReading();
        }
    }

    void println(String text) {
        lineEditor.println(text);
    }

    WindowSize size() {
        return size;
    }

    private void resize(WindowSize newSize) {
        size = newSize;
        lineEditor.resize(newSize);
    }
}
