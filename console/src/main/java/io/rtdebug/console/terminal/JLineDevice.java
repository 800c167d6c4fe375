package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.Daemons;
import java.io.File;
import java.io.IOError;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.function.Consumer;
import org.jline.nativ.CLibrary;
import org.jline.terminal.Attributes;
import org.jline.terminal.Size;
import org.jline.terminal.TerminalBuilder;
import org.jline.utils.ShutdownHooks;
import org.jspecify.annotations.Nullable;

/**
 * Accesses the terminal of stdin and stdout through JLine's native code, for a system without {@code /dev/tty} or
 * {@code stty}. It loads a native library, so it is used only in rtdebug's own process, never in the debugged
 * program's.
 */
final class JLineDevice implements Device {
    private static final int POLL_MILLIS = 100;

    private final org.jline.terminal.Terminal system;
    private Runnable restoreModes = () -> {};
    private @Nullable Thread pump;
    private volatile boolean taken;

    private JLineDevice(org.jline.terminal.Terminal system) {
        this.system = system;
        Runnable restoreFirstModes = saveModes();
        // This hook runs after JLine's own shutdown task, which restores the modes less exactly.
        ShutdownHooks.add(restoreFirstModes::run);
    }

    /**
     * Opens the terminal of stdin and stdout.
     *
     * @throws IOException if stdin and stdout are not a terminal, or JLine has no native code for this system
     */
    static JLineDevice open() throws IOException {
        JLineLogging.remove();
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        // JLine looks for its terminal providers in the context class loader.
        thread.setContextClassLoader(JLineDevice.class.getClassLoader());
        try {
            return new JLineDevice(TerminalBuilder.builder()
                    .system(true)
                    .provider("jni")
                    .dumb(false)
                    .nativeSignals(false)
                    .paused(true)
                    .encoding(StandardCharsets.UTF_8)
                    .build());
        } catch (IllegalStateException | LinkageError noTerminal) {
            throw new IOException(noTerminal);
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    @Override
    public String type() {
        return Objects.requireNonNullElse(system.getType(), "");
    }

    @Override
    public OutputStream output() {
        return system.output();
    }

    @Override
    public boolean givesKeys() {
        return true;
    }

    @Override
    public synchronized void take(
            TtyModes.Mode mode, KeyBuffer typed, Runnable interrupt, Consumer<WindowSize> resized) {
        Attributes ours = system.getAttributes();
        restoreModes = saveModes();
        // Keys such as Ctrl-C must not raise a signal, which would reach the whole process group, including the build
        // tool.
        ours.setLocalFlag(Attributes.LocalFlag.ISIG, false);
        system.setAttributes(ours);
        if (mode == TtyModes.Mode.KEYS) {
            system.enterRawMode();
        }
        system.resume();
        WindowSize size = size();
        resized.accept(size);
        taken = true;
        pump = Daemons.create("keyboard", () -> pump(typed, interrupt, size, resized));
        pump.start();
    }

    private Runnable saveModes() {
        if (File.separatorChar != '/') {
            Attributes found = system.getAttributes();
            return () -> system.setAttributes(found);
        }
        // Save the native termios structure. JLine's Attributes class does not hold the terminal's baud rate, and would
        // restore that rate as zero.
        CLibrary.Termios found = new CLibrary.Termios();
        return CLibrary.tcgetattr(0, found) == 0 ? () -> CLibrary.tcsetattr(0, CLibrary.TCSANOW, found) : () -> {};
    }

    private void pump(KeyBuffer typed, Runnable interrupt, WindowSize first, Consumer<WindowSize> resized) {
        WindowSize size = first;
        try {
            while (taken) {
                int key = system.reader().read(POLL_MILLIS);
                if (key >= 0) {
                    // Turn CR into LF, in case the terminal does not. Otherwise PlainEditor, which waits for LF, would
                    // never see the end of a line.
                    typed.deliver(key == '\r' ? '\n' : (char) key, interrupt);
                } else if (key == KeyBuffer.END) {
                    typed.end();
                    return;
                } else if (!size.equals(size())) {
                    size = size();
                    resized.accept(size);
                }
            }
        } catch (IOException | IOError hungUp) {
            typed.end();
        }
    }

    private WindowSize size() {
        Size size = system.getSize();
        return WindowSize.of(size.getRows(), size.getColumns());
    }

    @Override
    public synchronized void giveBack() {
        if (pump == null) {
            return;
        }
        taken = false;
        try {
            pump.join(10 * POLL_MILLIS);
            system.pause();
            restoreModes.run();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IOError hungUp) {
            // There are no modes left to restore.
        }
        pump = null;
    }
}
