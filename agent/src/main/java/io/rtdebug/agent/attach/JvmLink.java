package io.rtdebug.agent.attach;

import io.rtdebug.console.editor.Notices;
import io.rtdebug.console.editor.Requests;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;

/** The connection from {@code rtdebug dap} to one debugged JVM. */
public final class JvmLink implements AutoCloseable {
    private final MessageChannel wire;
    private final long pid;
    private final BlockingQueue<MessageChannel.Message> answers = new LinkedBlockingQueue<>();
    private final Requests requests = Calls.proxy(Requests.class, this::call);

    /** Thrown when the JVM has ended, or has closed the socket. */
    public static final class Gone extends Refusal {
        private static final long serialVersionUID = 1L;

        Gone() {
            super("the program has ended");
        }
    }

    JvmLink(MessageChannel wire, long pid) {
        this.wire = wire;
        this.pid = pid;
    }

    /**
     * Listens for the JVMs that a command launched by the editor starts, and passes each to {@code taker} as it
     * connects, until the returned channel is closed.
     */
    public static ServerSocketChannel listen(Path socket, Consumer<JvmLink> taker) throws IOException {
        ServerSocketChannel listener =
                ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(socket));
        Daemons.create("listen", () -> {
                    while (listener.isOpen()) {
                        accept(listener, taker);
                    }
                })
                .start();
        return listener;
    }

    private static void accept(ServerSocketChannel listener, Consumer<JvmLink> taker) {
        try {
            MessageChannel wire = new MessageChannel(listener.accept());
            MessageChannel.Message hello = wire.receive();
            if (wire.isSameUser()
                    && hello.part(0).equals(MessageChannel.VERSION)
                    && hello.part(1).matches("\\d{1,18}")) {
                wire.send(new MessageChannel.Message(MessageChannel.Kind.HELLO, MessageChannel.VERSION));
                taker.accept(new JvmLink(wire, Long.parseLong(hello.part(1))));
            } else {
                wire.close();
            }
        } catch (IOException ended) {
            // The connecting JVM has ended, or the launch is over and the listener has been closed.
        }
    }

    public long pid() {
        return pid;
    }

    /** Returns a proxy that sends requests to the JVM. Only one thread at a time may use it. */
    public Requests requests() {
        return requests;
    }

    /** Starts the thread that receives the JVM's answers and notices. This must be called before any request. */
    public void follow(Notices notices, Runnable whenGone) {
        Daemons.create("jvm", () -> {
                    try {
                        while (true) {
                            MessageChannel.Message next = wire.receive();
                            if (next.kind() == MessageChannel.Kind.NOTICE) {
                                Calls.make(Notices.class, notices, next.parts());
                            } else {
                                answers.add(next);
                            }
                        }
                    } catch (IOException ended) {
                        close();
                        answers.add(new MessageChannel.Message(MessageChannel.Kind.REFUSED));
                        whenGone.run();
                    }
                })
                .start();
    }

    private List<String> call(List<String> call) {
        try {
            wire.send(new MessageChannel.Message(MessageChannel.Kind.CALL, call));
            MessageChannel.Message answer = answers.take();
            return switch (answer.kind()) {
                case RESULT -> answer.parts();
                case FAILURE -> throw new Refusal(answer.part(0));
                default -> throw new Gone();
            };
        } catch (IOException | InterruptedException ended) {
            throw new Gone();
        }
    }

    /** Cancels the Java code that the current request is evaluating. Any thread may call this. */
    public void interrupt() {
        try {
            wire.send(new MessageChannel.Message(MessageChannel.Kind.INTERRUPT));
        } catch (IOException ended) {
            // The connection has ended, so the request has ended too.
        }
    }

    @Override
    public void close() {
        wire.close();
    }
}
