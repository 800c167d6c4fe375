package io.rtdebug.console.terminal;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.util.function.Consumer;
import org.jline.utils.Signals;
import org.jspecify.annotations.Nullable;

/** Accesses the controlling terminal through {@code /dev/tty} and {@code stty}. */
final class TtyDevice implements Device {
    private static final String RESIZE_SIGNAL = "WINCH";
    private static final File PATH = new File("/dev/tty");

    // A stream rather than a channel, because a channel is closed when an interrupted thread writes to it.
    private final OutputStream out;
    private @Nullable TtyModes modes;
    private @Nullable KeyPump pump;
    private @Nullable Object programsResizeHandler;

    private TtyDevice(OutputStream out) {
        this.out = out;
    }

    static TtyDevice open() throws IOException {
        // Opening for output would create the file on a system that has no such device.
        if (!PATH.exists() || PATH.isFile()) {
            throw new FileNotFoundException(PATH + " is not a device here");
        }
        return new TtyDevice(new FileOutputStream(PATH));
    }

    @Override
    public String type() {
        return System.getenv().getOrDefault("TERM", "");
    }

    @Override
    public OutputStream output() {
        return out;
    }

    @Override
    public boolean givesKeys() {
        return modes().canBeSet();
    }

    private synchronized TtyModes modes() {
        if (modes == null) {
            modes = new TtyModes();
        }
        return modes;
    }

    @Override
    public void take(TtyModes.Mode mode, KeyBuffer typed, Runnable interrupt, Consumer<WindowSize> resized) {
        if (mode == TtyModes.Mode.KEYS) {
            programsResizeHandler = Signals.register(RESIZE_SIGNAL, () -> resized.accept(modes().size()));
        }
        resized.accept(modes().take(mode));
        pump = new KeyPump(this, typed, interrupt);
        pump.start();
    }

    @Override
    public void giveBack() {
        if (pump == null) {
            return;
        }
        pump.stop();
        pump = null;
        if (programsResizeHandler != null) {
            Signals.unregister(RESIZE_SIGNAL, programsResizeHandler);
            programsResizeHandler = null;
        }
        modes().restore();
    }

    /**
     * Opens the terminal for reading. It uses a channel, because closing a channel ends a read that is under way, and
     * closing a stream does not.
     */
    FileChannel openInput() throws IOException {
        return FileChannel.open(PATH.toPath());
    }

    boolean isHungUp() {
        try (FileInputStream probe = new FileInputStream(PATH)) {
            return probe.available() < 0;
        } catch (IOException e) {
            return true;
        }
    }
}
