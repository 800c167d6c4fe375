package io.rtdebug.agent.attach;

import io.rtdebug.console.files.TextFiles;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Messages over a socket: a kind, and some strings. One thread may send while another receives. */
final class MessageChannel implements AutoCloseable {
    /** Goes up when a message changes. The first message of each side carries it, and keeps its shape for ever. */
    static final String VERSION = "rtdebug 1";

    private static final int MAX_BYTES = 64 * 1024 * 1024;
    private static final int MAX_PARTS = 1_000_000;

    private final SocketChannel channel;

    /** The order is part of the protocol. */
    enum Kind {
        /** Client: version, "attach", "editor" or "status", whether a person types, whether in colour. Server: version, status. */
        HELLO,
        /** Server: why. */
        REFUSED,
        PRINT,
        PAGE,
        /** Server: a prompt. Answered by TYPED or SIGNAL. */
        READ,
        /** Server: a new prompt for the read that is under way. */
        PROMPT,
        /** Client: the text, and the terminal's width. */
        TYPED,
        SIGNAL,
        INTERRUPT,
        /** The client's three questions while it reads. Each gets an ANSWER. */
        IS_UNFINISHED,
        COMPLETE,
        HISTORY,
        ANSWER,
        /** The rest are for {@code run}. Server: who waits. Answered by GRANT or DENY, or by DONE after a RELEASE. */
        ACQUIRE,
        GRANT,
        /** There will be no more stops. */
        DENY,
        /** Server: the user wants no more stops. */
        QUIT,
        /** Server: ends a turn or the wait for one, and any read. Answered by DONE. */
        RELEASE,
        /** Server: answered by DONE once all before it has been shown. */
        SYNC,
        DONE,
        /** The rest are for {@code dap}, in the form of {@link Calls}. Client: a request. Answered by RESULT or FAILURE. */
        CALL,
        RESULT,
        /** Server: why. */
        FAILURE,
        /** Server: a notice. */
        NOTICE
    }

    record Message(Kind kind, List<String> parts) {
        Message(Kind kind, String... parts) {
            this(kind, List.of(parts));
        }

        String part(int index) {
            return index < parts.size() ? parts.get(index) : "";
        }
    }

    MessageChannel(SocketChannel channel) {
        this.channel = channel;
    }

    synchronized void send(Message message) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.writeInt(message.kind().ordinal());
        out.writeInt(message.parts().size());
        for (String part : message.parts()) {
            byte[] text = part.getBytes(StandardCharsets.UTF_8);
            out.writeInt(text.length);
            out.write(text);
        }
        for (ByteBuffer buffer = ByteBuffer.wrap(bytes.toByteArray()); buffer.hasRemaining(); ) {
            channel.write(buffer);
        }
    }

    /** @throws IOException also when the other side has gone */
    Message receive() throws IOException {
        Kind kind = Kind.values()[number(Kind.values().length - 1)];
        List<String> parts = new ArrayList<>();
        int room = MAX_BYTES;
        for (int left = number(MAX_PARTS); left > 0; left--) {
            byte[] text = read(number(room)).array();
            room -= text.length;
            parts.add(new String(text, StandardCharsets.UTF_8));
        }
        return new Message(kind, parts);
    }

    private int number(int most) throws IOException {
        int number = read(Integer.BYTES).getInt(0);
        if (number < 0 || number > most) {
            throw new IOException("the other side does not speak " + VERSION);
        }
        return number;
    }

    private ByteBuffer read(int length) throws IOException {
        ByteBuffer buffer = ByteBuffer.allocate(length);
        while (buffer.hasRemaining()) {
            if (channel.read(buffer) < 0) {
                throw new EOFException("the connection was closed");
            }
        }
        return buffer;
    }

    /** Whether the kernel says that the other side runs as this user. */
    boolean isSameUser() throws IOException {
        // A runtime may be linked without that module; the folder's permissions still stand.
        return ModuleLayer.boot().findModule("jdk.net").isEmpty()
                || Peer.name(channel).map(TextFiles.currentUser()::equals).orElse(true);
    }

    private static final class Peer {
        /** Empty on a system that does not tell. */
        static Optional<String> name(SocketChannel channel) throws IOException {
            return channel.supportedOptions().contains(jdk.net.ExtendedSocketOptions.SO_PEERCRED)
                    ? Optional.of(channel.getOption(jdk.net.ExtendedSocketOptions.SO_PEERCRED)
                            .user()
                            .getName())
                    : Optional.empty();
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException alreadyBroken) {
            // It is closed either way.
        }
    }
}
