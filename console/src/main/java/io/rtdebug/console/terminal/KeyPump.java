package io.rtdebug.console.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rtdebug.console.jvm.Daemons;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import org.jspecify.annotations.Nullable;

/**
 * Reads keys from the terminal into a {@link KeyBuffer} on a background thread, for as long as the program is stopped.
 * It keeps reading while an input is being evaluated, so that Ctrl-C is seen at once.
 */
final class KeyPump {
    private static final int BUFFER_SIZE = 4096;

    private final TtyDevice device;
    private final KeyBuffer keys;
    private final Runnable interrupt;
    private final CharsetDecoder decoder = UTF_8.newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
    private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE);
    private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE);

    private @Nullable FileChannel input;
    private boolean stopped;

    KeyPump(TtyDevice device, KeyBuffer keys, Runnable interrupt) {
        this.device = device;
        this.keys = keys;
        this.interrupt = interrupt;
    }

    void start() {
        Daemons.create("keyboard", this::pump).start();
    }

    /** Stops reading keys. Once this returns, no read of the terminal is under way and none will start. */
    synchronized void stop() {
        stopped = true;
        try {
            if (input != null) {
                input.close();
            }
        } catch (IOException hungUp) {
            keys.end();
        }
    }

    private void pump() {
        try {
            for (FileChannel channel = reopen(); channel != null; channel = reopen()) {
                try {
                    while (true) {
                        transfer(channel);
                    }
                } catch (ClosedChannelException stoppedOrInterrupted) {
                    // If the program interrupts every thread, that also closes the channel. The console must go on, so
                    // clear this thread's interrupt flag, and let the loop reopen the channel.
                    Thread.interrupted();
                }
            }
        } catch (IOException hungUp) {
            keys.end();
        }
    }

    private synchronized @Nullable FileChannel reopen() throws IOException {
        if (stopped) {
            return null;
        }
        input = device.openInput();
        return input;
    }

    private void transfer(FileChannel channel) throws IOException {
        if (channel.read(bytes) < 0) {
            if (device.isHungUp()) {
                throw new IOException("the terminal hung up");
            }
            // A terminal that edits lines itself reports Ctrl-D as an empty read.
            keys.deliver(KeyBuffer.CTRL_D, interrupt);
        }
        decoder.decode(bytes.flip(), chars.clear(), false);
        bytes.compact();
        for (chars.flip(); chars.hasRemaining(); ) {
            keys.deliver(chars.get(), interrupt);
        }
    }
}
