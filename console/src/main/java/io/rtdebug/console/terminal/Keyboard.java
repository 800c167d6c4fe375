package io.rtdebug.console.terminal;

import java.util.List;
import org.jline.utils.Signals;
import org.jspecify.annotations.Nullable;

/** What a stop takes from the program and gives back: the terminal's input, its modes and its resize signal. */
final class Keyboard {
    private static final String RESIZE_SIGNAL = "WINCH";

    private final TtyDevice device;
    private final KeyBuffer keys;
    private final TtyModes modes;
    private final TtyModes.Mode mode;
    private final LineEditor lineEditor;

    private volatile WindowSize size = WindowSize.DEFAULT;
    private @Nullable KeyPump pump;
    private @Nullable Object programsResizeHandler;

    Keyboard(TtyDevice device, KeyBuffer keys, TtyModes modes, TtyModes.Mode mode, LineEditor lineEditor) {
        this.device = device;
        this.keys = keys;
        this.modes = modes;
        this.mode = mode;
        this.lineEditor = lineEditor;
    }

    synchronized void acquire(Runnable interrupt) {
        release();
        if (mode == TtyModes.Mode.KEYS) {
            programsResizeHandler = Signals.register(RESIZE_SIGNAL, () -> resize(modes.size()));
        }
        resize(modes.take(mode));
        pump = new KeyPump(device, keys, interrupt);
        pump.start();
    }

    /** Not deferred: the program's next statement may read the terminal, or save and change its modes. */
    synchronized void release() {
        if (pump == null) {
            return;
        }
        pump.stop();
        pump = null;
        if (programsResizeHandler != null) {
            Signals.unregister(RESIZE_SIGNAL, programsResizeHandler);
            programsResizeHandler = null;
        }
        modes.restore();
    }

    Terminal.Input read(String prompt, Terminal.Editor editor) {
        keys.startReading(editor::isWithdrawn);
        List<ProgramLines> diverted = mode == TtyModes.Mode.KEYS ? ProgramLines.divert(lineEditor::println) : List.of();
        try {
            Terminal.Input input = lineEditor.read(prompt, editor);
            // JLine reports a hang-up as it does Ctrl-D.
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
