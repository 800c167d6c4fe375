package io.rtdebug.agent.attach;

import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.terminal.Terminal;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Lends the terminal of {@code rtdebug run} to the JVMs that its command starts, for a stop at a time. */
public final class SharedTerminal implements AutoCloseable {
    private final Terminal terminal;
    private final Consumer<Boolean> onLoan;
    private final ServerSocketChannel listener;
    private final Turns turns = new Turns();

    /** The process id of the JVM that last had the terminal. */
    private volatile @Nullable String lastJvm;

    /**
     * Starts listening for JVMs on a socket.
     *
     * @param onLoan is called with true when a stop takes the keyboard, and with false when the stop has given the
     *     keyboard back
     */
    public SharedTerminal(Terminal terminal, Path socket, Consumer<Boolean> onLoan) throws IOException {
        this.terminal = terminal;
        this.onLoan = onLoan;
        listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(socket));
        Daemons.create("listen", this::accept).start();
    }

    private void accept() {
        try {
            while (true) {
                MessageChannel wire = new MessageChannel(listener.accept());
                Daemons.create("jvm", () -> serve(wire)).start();
            }
        } catch (IOException closed) {
            // The listener has been closed, because "rtdebug run" is ending.
        }
    }

    private void serve(MessageChannel wire) {
        try (wire) {
            MessageChannel.Message hello = wire.receive();
            if (wire.isSameUser() && hello.part(0).equals(MessageChannel.VERSION)) {
                wire.send(new MessageChannel.Message(
                        MessageChannel.Kind.HELLO,
                        MessageChannel.VERSION,
                        "",
                        String.valueOf(terminal.isInteractive()),
                        String.valueOf(terminal.hasColour())));
                new Loan(new Client(wire, terminal), hello.part(1)).run();
            }
        } catch (IOException | InterruptedException gone) {
            // The JVM has ended.
        }
    }

    /** Serves one JVM's connection, and tracks whether that JVM has the terminal. */
    private final class Loan {
        private final Client client;
        private final String pid;
        private boolean held;

        Loan(Client client, String pid) {
            this.client = client;
            this.pid = pid;
        }

        void run() throws InterruptedException {
            try {
                client.follow(this::handle);
            } finally {
                giveBack(false);
            }
        }

        private void handle(MessageChannel.Message message) throws InterruptedException {
            switch (message.kind()) {
                case ACQUIRE -> {
                    String waits = Escapes.line("[in JVM " + pid + ", " + message.part(0) + "]");
                    held = turns.take(this, () -> terminal.println(waits), client::isWithdrawn);
                    if (held) {
                        onLoan.accept(true);
                        client.acquireTerminal();
                        if (lastJvm != null && !pid.equals(lastJvm)) {
                            terminal.println(Escapes.line("[now in another JVM, " + pid + "]"));
                        }
                        lastJvm = pid;
                    }
                    client.send(
                            new MessageChannel.Message(held ? MessageChannel.Kind.GRANT : MessageChannel.Kind.DENY));
                }
                case RELEASE -> giveBack(true);
                default -> turns.end();
            }
        }

        private void giveBack(boolean mayReturn) {
            if (held) {
                terminal.release();
                onLoan.accept(false);
            }
            if (held || !mayReturn) {
                turns.give(this, mayReturn);
            }
            held = false;
        }
    }

    /** Returns whether any JVM has been given the terminal for a stop. */
    public boolean wasUsed() {
        return turns.granted() > 0;
    }

    public boolean haveStopsEnded() {
        return turns.haveEnded();
    }

    /** Stops lending the terminal. From now on, a JVM that would stop keeps running. */
    public void endStops() {
        turns.end();
    }

    /** Waits until the stops that have already begun are over, and then acts as {@link #endStops}. */
    public void finishStops() throws InterruptedException {
        turns.endWhenQuiet();
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
