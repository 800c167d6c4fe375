package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.Interrupts;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A terminal at which a person types. It takes the keyboard from the program only while a thread is stopped. */
final class TtyTerminal implements Terminal {
    private final Device device;
    private final ProgramOutput programOutput = new ProgramOutput();

    /** The keyboard and its line editor, which are created at the first stop; null until then. */
    private volatile @Nullable Keyboard keyboard;

    TtyTerminal(Device device) {
        this.device = device;
    }

    @Override
    public boolean isInteractive() {
        return true;
    }

    @Override
    public boolean hasColour() {
        return !isDumb() && System.getenv().getOrDefault("NO_COLOR", "").isEmpty();
    }

    @Override
    public int width() {
        Keyboard started = keyboard;
        return (started == null ? WindowSize.DEFAULT : started.size()).columns();
    }

    @Override
    public void println(String text) {
        programOutput.flush();
        Keyboard started = keyboard;
        if (started == null) {
            device.print(text + "\n");
        } else {
            started.println(text);
        }
    }

    @Override
    public void acquire(Runnable interrupt) {
        // Clear the interrupt flag for now, because starting JLine waits for a process, which an interrupted thread
        // cannot do.
        boolean interrupted = Thread.interrupted();
        try {
            keyboard().acquire(interrupt);
        } finally {
            if (interrupted) {
                Interrupts.raise(Thread.currentThread());
            }
        }
    }

    @Override
    public void release() {
        Keyboard started = keyboard;
        if (started != null) {
            started.release();
        }
    }

    @Override
    public Input read(String prompt, Editor editor) {
        programOutput.flush();
        return keyboard().read(prompt, editor);
    }

    @Override
    public void changePrompt(String prompt) {
        keyboard().changePrompt(prompt);
    }

    @Override
    public boolean page(String text) {
        return keyboard().page(text);
    }

    private synchronized Keyboard keyboard() {
        Keyboard started = keyboard;
        if (started == null) {
            started = startKeyboard();
            keyboard = started;
        }
        return started;
    }

    private Keyboard startKeyboard() {
        KeyBuffer keys = new KeyBuffer();
        if (!isDumb()) {
            try {
                if (!device.givesKeys()) {
                    throw new IOException("stty cannot be run");
                }
                JLineLogging.remove();
                LineEditor editor = new JLineEditor(new JLineScreen(device.type(), keys, device.output()));
                return new Keyboard(device, keys, TtyModes.Mode.KEYS, editor);
            } catch (IOException | RuntimeException | LinkageError e) {
                device.print("rtdebug: line editing and TAB are off (" + e + ")\n");
            }
        }
        return new Keyboard(device, keys, TtyModes.Mode.LINES, new PlainEditor(keys, device::print));
    }

    private boolean isDumb() {
        return device.type().isEmpty() || device.type().startsWith("dumb");
    }
}
