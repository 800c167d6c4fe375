package io.rtdebug.console.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import org.jline.terminal.Attributes;
import org.jline.terminal.Size;
import org.jline.terminal.impl.AbstractTerminal;
import org.jline.terminal.spi.SystemStream;
import org.jline.terminal.spi.TerminalProvider;
import org.jline.utils.NonBlocking;
import org.jline.utils.NonBlockingReader;
import org.jspecify.annotations.Nullable;

/**
 * A JLine terminal that reads from a queue of keys and writes to an output stream. Its modes and size are only stored,
 * and never applied to the real terminal. This class is used instead of JLine's own terminals because they run
 * {@code stty} several times for each input line, and keep a thread reading after the line is done.
 */
final class JLineScreen extends AbstractTerminal {
    private final NonBlockingReader reader;
    private final OutputStream output;
    private final PrintWriter writer;
    private final Attributes attributes = new Attributes();
    private volatile Size size = new Size(WindowSize.DEFAULT.columns(), WindowSize.DEFAULT.rows());

    JLineScreen(String type, KeyBuffer keys, OutputStream output) throws IOException {
        super("rtdebug", type, UTF_8, SignalHandler.SIG_IGN);
        this.reader = new KeyReader(keys);
        this.output = output;
        this.writer = new PrintWriter(new OutputStreamWriter(output, UTF_8));
        attributes.setControlChar(Attributes.ControlChar.VEOF, KeyBuffer.CTRL_D);
        parseInfoCmp();
    }

    @Override
    public NonBlockingReader reader() {
        return reader;
    }

    @Override
    public PrintWriter writer() {
        return writer;
    }

    @Override
    public InputStream input() {
        return NonBlocking.nonBlockingStream(reader, UTF_8);
    }

    @Override
    public OutputStream output() {
        return output;
    }

    @Override
    public Attributes getAttributes() {
        return new Attributes(attributes);
    }

    @Override
    public void setAttributes(Attributes newAttributes) {
        attributes.copy(newAttributes);
    }

    @Override
    public Size getSize() {
        return new Size(size.getColumns(), size.getRows());
    }

    @Override
    public void setSize(Size newSize) {
        size = new Size(newSize.getColumns(), newSize.getRows());
    }

    @Override
    public @Nullable TerminalProvider getProvider() {
        return null;
    }

    @Override
    public @Nullable SystemStream getSystemStream() {
        return null;
    }

    /**
     * Adapts a {@link KeyBuffer} to JLine. The buffer already uses JLine's codes for the end of input and for a
     * timeout.
     */
    private static final class KeyReader extends NonBlockingReader {
        private final KeyBuffer keys;

        KeyReader(KeyBuffer keys) {
            this.keys = keys;
        }

        @Override
        protected int read(long timeout, boolean isPeek) {
            return isPeek ? keys.peek(timeout) : keys.take(timeout);
        }

        // Returns one key at a time, so that the keys after a paste stay in the buffer for the next reader.
        @Override
        public int readBuffered(char[] buffer, int offset, int length, long timeout) {
            if (length == 0) {
                return 0;
            }
            int key = keys.take(timeout);
            if (key < 0) {
                return key;
            }
            buffer[offset] = (char) key;
            return 1;
        }

        @Override
        public int available() {
            return keys.available();
        }
    }
}
