package io.rtdebug.console.terminal;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A terminal that shows lines but has no input, for use where nobody can type. */
public record PrintOnlyTerminal(Consumer<String> lines) implements Terminal {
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
        lines.accept(text);
    }

    @Override
    public Signal awaitTurn(String whoWaits, BooleanSupplier isWithdrawn) {
        return Signal.END_OF_INPUT;
    }

    @Override
    public void acquire(Runnable interrupt) {}

    @Override
    public void release() {}

    @Override
    public Input read(String prompt, Editor editor) {
        return Signal.END_OF_INPUT;
    }
}
