package io.rtdebug.console.editor;

import io.rtdebug.console.terminal.Terminal;

/** Where the console prints while an editor has it. Nothing is read here. */
public record EditorTerminal(Notices notices) implements Terminal {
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
        return Short.MAX_VALUE;
    }

    @Override
    public void println(String text) {
        notices.printed(text);
    }

    @Override
    public void acquire(Runnable interrupt) {}

    @Override
    public void release() {}

    @Override
    public Input read(String prompt, Editor editor) {
        return Signal.WITHDRAWN;
    }
}
