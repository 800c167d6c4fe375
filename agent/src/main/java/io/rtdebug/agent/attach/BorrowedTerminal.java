package io.rtdebug.agent.attach;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.terminal.PrintOnlyTerminal;
import io.rtdebug.console.terminal.ProgramLines;
import io.rtdebug.console.terminal.ProgramOutput;
import io.rtdebug.console.terminal.Terminal;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The terminal of {@code rtdebug run}, as seen from one of the JVMs that its command starts. The JVMs share the
 * terminal, so each borrows it for one stop at a time. One such loan is called a turn.
 */
public final class BorrowedTerminal implements Terminal {
    private static final long PRINT_PATIENCE_MILLIS = 200;
    private static final long RELEASE_PATIENCE_MILLIS = 10_000;
    /** Where output goes if this JVM outlives the {@code rtdebug run} process. */
    private static final PrintStream STANDARD_ERROR =
            new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8);

    private final RemoteTerminal remote;
    private final ProgramOutput programOutput = new ProgramOutput();

    /** A future for each sent message that has not yet been answered by DONE, oldest first. */
    private final Queue<CompletableFuture<Boolean>> unanswered = new ConcurrentLinkedQueue<>();

    private volatile CompletableFuture<Boolean> turn = new CompletableFuture<>();
    private volatile boolean isBehind;
    private volatile boolean gone;

    private BorrowedTerminal(RemoteTerminal remote) {
        this.remote = remote;
    }

    /**
     * Connects to the terminal of the {@code rtdebug run} process. If that process has ended, returns a terminal that
     * prints to standard error and never grants a turn.
     */
    public static Terminal connect(Path socket) {
        CompletableFuture<Terminal> opened = new CompletableFuture<>();
        // Open the socket on our own thread, because an interrupt of the program's thread would close the socket.
        Daemons.create("receive", () -> receive(socket, opened)).start();
        return opened.join();
    }

    private static void receive(Path socket, CompletableFuture<Terminal> opened) {
        try (MessageChannel wire = new MessageChannel(SocketChannel.open(UnixDomainSocketAddress.of(socket)))) {
            MessageChannel.Message hello =
                    Client.greet(wire, String.valueOf(ProcessHandle.current().pid()));
            BorrowedTerminal terminal = new BorrowedTerminal(new RemoteTerminal(wire, hello));
            Daemons.create("send", terminal.remote::sendAll).start();
            opened.complete(terminal);
            terminal.remote.receiveAll(terminal::claims);
            terminal.noteGone();
        } catch (IOException | Refusal runIsOver) {
            // The finally block supplies a terminal that can only print.
        } finally {
            opened.complete(new PrintOnlyTerminal(STANDARD_ERROR::println));
        }
    }

    private boolean claims(MessageChannel.Message message) {
        switch (message.kind()) {
            case GRANT, DENY -> turn.complete(message.kind() == MessageChannel.Kind.GRANT);
            case DONE -> {
                Optional.ofNullable(unanswered.poll()).ifPresent(it -> it.complete(true));
                isBehind = isBehind && !unanswered.isEmpty();
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private void noteGone() {
        gone = true;
        remote.close();
        unanswered.forEach(it -> it.complete(false));
    }

    @Override
    public boolean isInteractive() {
        return remote.isInteractive();
    }

    @Override
    public boolean hasColour() {
        return !gone && remote.hasColour();
    }

    @Override
    public int width() {
        return remote.width();
    }

    // Waits briefly until the text has been shown, so that whatever the program prints next appears after it.
    @Override
    public void println(String text) {
        if (gone) {
            STANDARD_ERROR.println(text);
            return;
        }
        programOutput.flush();
        remote.println(text);
        if (!isBehind && !await(ask(MessageChannel.Kind.SYNC), PRINT_PATIENCE_MILLIS)) {
            isBehind = !unanswered.isEmpty();
        }
    }

    private synchronized CompletableFuture<Boolean> ask(MessageChannel.Kind kind) {
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        unanswered.add(done);
        remote.send(new MessageChannel.Message(kind));
        return done;
    }

    private boolean await(CompletableFuture<Boolean> answer, long millis) {
        return !gone && Daemons.await(answer, Duration.ofMillis(millis)) != null;
    }

    @Override
    public @Nullable Signal awaitTurn(String whoWaits, BooleanSupplier isWithdrawn) {
        turn = new CompletableFuture<>();
        remote.send(new MessageChannel.Message(MessageChannel.Kind.ACQUIRE, whoWaits));
        while (!await(turn, Editor.WITHDRAWAL_POLL_MILLIS) && !gone) {
            if (isWithdrawn.getAsBoolean()) {
                release();
                return Signal.WITHDRAWN;
            }
        }
        return turn.getNow(false) ? null : Signal.END_OF_INPUT;
    }

    @Override
    public void endStops() {
        remote.send(new MessageChannel.Message(MessageChannel.Kind.QUIT));
    }

    @Override
    public void acquire(Runnable interrupt) {
        remote.acquire(interrupt);
    }

    @Override
    public void release() {
        remote.release();
        await(ask(MessageChannel.Kind.RELEASE), RELEASE_PATIENCE_MILLIS);
        remote.forgetRead();
    }

    @Override
    public Input read(String prompt, Editor editor) {
        programOutput.flush();
        List<ProgramLines> diverted = isInteractive() ? ProgramLines.divert(remote::println) : List.of();
        try {
            Input input = remote.read(prompt, editor, () -> gone || editor.isWithdrawn());
            return gone ? Signal.END_OF_INPUT : input;
        } finally {
            diverted.forEach(ProgramLines::restore);
        }
    }

    @Override
    public boolean page(String text) {
        return !gone && remote.page(text);
    }
}
