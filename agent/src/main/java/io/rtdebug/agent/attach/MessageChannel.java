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

/**
 * Sends and receives messages over a socket. A message is a kind and a list of strings. One thread may send while
 * another receives.
 */
final class MessageChannel implements AutoCloseable {
    /**
     * The protocol's version, to be raised whenever a message changes. Each side's first message carries it, so the
     * format of that message must never change.
     */
    static final String VERSION = "rtdebug 1";

    private static final int MAX_BYTES = 64 * 1024 * 1024;
    private static final int MAX_PARTS = 1_000_000;

    private final SocketChannel channel;

    /**
     * The kinds of message. They are sent by ordinal, so their order is part of the protocol. Below, the server is the
     * debugged JVM, and the client is the process that has the terminal or talks to the editor.
     */
    enum Kind {
        /**
         * The first message of each side. The client sends the version; "attach", "editor" or "status"; whether a
         * person is typing; and whether the terminal has colour. The server sends the version and its status.
         * When the JVM is the side that connects, as under {@code rtdebug run}, it sends the version and its pid.
         */
        HELLO,
        /** From the server: refuses the connection, and gives the reason. */
        REFUSED,
        PRINT,
        PAGE,
        /** From the server: asks for a line of input, and gives the prompt. Answered by TYPED or SIGNAL. */
        READ,
        /** From the server: a new prompt for the read that is in progress. */
        PROMPT,
        /** From the client: the text that was typed, and the terminal's width. */
        TYPED,
        SIGNAL,
        INTERRUPT,
        /** This kind and the next two are questions that the client asks while it reads a line. Each gets an ANSWER. */
        IS_UNFINISHED,
        COMPLETE,
        HISTORY,
        ANSWER,
        /**
         * From the server: asks for a turn at the shared terminal, and says who is waiting. Answered by GRANT or DENY,
         * or by DONE after a RELEASE. The kinds from here to DONE are used by {@code rtdebug run}.
         */
        ACQUIRE,
        GRANT,
        /** From the client: there will be no more stops. */
        DENY,
        /** From the server: the user wants no more stops. */
        QUIT,
        /**
         * From the server: ends the server's turn at the terminal, or its wait for a turn, and cancels any read in
         * progress. Answered by DONE.
         */
        RELEASE,
        /** From the server: asks for a DONE once everything sent before this message has been shown. */
        SYNC,
        DONE,
        /**
         * From the client: an editor's request. Answered by RESULT or FAILURE. The kinds from here on are used by
         * {@code rtdebug dap}, and their calls and results are encoded by {@link Calls}.
         */
        CALL,
        RESULT,
        /** From the server: the request failed, for the reason given. */
        FAILURE,
        /** From the server: a notification for the editor, which needs no answer. */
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

    /**
     * Waits for the next message, and returns it.
     *
     * @throws IOException if reading fails, or the other side has disconnected
     */
    Message receive() throws IOException {
        Kind kind = Kind.values()[readInt(Kind.values().length - 1)];
        List<String> parts = new ArrayList<>();
        int room = MAX_BYTES;
        for (int left = readInt(MAX_PARTS); left > 0; left--) {
            byte[] text = read(readInt(room)).array();
            room -= text.length;
            parts.add(new String(text, StandardCharsets.UTF_8));
        }
        return new Message(kind, parts);
    }

    private int readInt(int most) throws IOException {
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

    /** Returns false if the kernel reports that the other side runs as a different user, and true otherwise. */
    boolean isSameUser() throws IOException {
        // A Java runtime may be linked without jdk.net. The permissions of the socket's folder still protect it then.
        return ModuleLayer.boot().findModule("jdk.net").isEmpty()
                || Peer.name(channel).map(TextFiles.currentUser()::equals).orElse(true);
    }

    private static final class Peer {
        /** Returns the name of the user at the other end, or nothing if the operating system does not report it. */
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
