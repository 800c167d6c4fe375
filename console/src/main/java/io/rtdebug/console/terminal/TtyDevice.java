package io.rtdebug.console.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;

/** The controlling terminal's device file. */
final class TtyDevice {
    private static final File PATH = new File("/dev/tty");

    // Not a channel, which an interrupted thread would close by printing.
    private final OutputStream out;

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

    OutputStream output() {
        return out;
    }

    void print(String text) {
        try {
            out.write(text.getBytes(UTF_8));
        } catch (IOException hungUp) {
            // The next read reports it, as the end of input.
        }
    }

    /** A channel, because closing one ends a read that is under way; closing a stream does not. */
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
