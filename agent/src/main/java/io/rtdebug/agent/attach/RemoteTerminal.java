package io.rtdebug.agent.attach;

import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.terminal.Terminal;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The terminal of a client process, as seen by the console in the debugged JVM. Line editing is done by the client. */
final class RemoteTerminal implements Terminal {
    /**
     * The queue length at which printed lines are dropped, so that a client that does not read, as after Ctrl-Z, cannot
     * hold up the program.
     */
    private static final int MAX_UNSENT = 100_000;

    private final MessageChannel wire;
    private final MessageChannel.Message hello;
    private final BlockingQueue<MessageChannel.Message> outgoing = new LinkedBlockingQueue<>();
    private final BlockingQueue<MessageChannel.Message> incoming = new LinkedBlockingQueue<>();
    private final AtomicLong dropped = new AtomicLong();
    private volatile Runnable interrupt = () -> {};
    private volatile int width = 80;
    private boolean clientIsReading;

    RemoteTerminal(MessageChannel wire, MessageChannel.Message hello) {
        this.wire = wire;
        this.hello = hello;
    }

    /**
     * Sends the queued messages until it meets a REFUSED, which marks the end. This must run on a thread of its own,
     * because interrupting a thread that is writing would close the socket.
     */
    void sendAll() {
        try (wire) {
            for (MessageChannel.Message next = outgoing.take();
                    next.kind() != MessageChannel.Kind.REFUSED;
                    next = outgoing.take()) {
                wire.send(next);
                if (dropped.get() > 0 && outgoing.isEmpty()) {
                    println("rtdebug: " + dropped.getAndSet(0)
                            + " lines were dropped, as this terminal did not keep up");
                }
            }
        } catch (IOException | InterruptedException gone) {
            // The socket is now closed, which also ends the receiving thread.
        }
    }

    /** Receives the client's messages until the client leaves. */
    void receiveAll() {
        receiveAll(unclaimed -> false);
    }

    /**
     * Receives the client's messages until the client leaves, and lets the caller intercept them.
     *
     * @param claims sees each message before it is queued, and returns true if it has handled the message
     */
    void receiveAll(Predicate<MessageChannel.Message> claims) {
        try {
            for (MessageChannel.Message next = wire.receive();
                    !next.equals(new MessageChannel.Message(MessageChannel.Kind.SIGNAL, Signal.END_OF_INPUT.name()));
                    next = wire.receive()) {
                if (next.kind() == MessageChannel.Kind.INTERRUPT) {
                    interrupt.run();
                } else if (!claims.test(next)) {
                    incoming.add(next);
                }
            }
        } catch (IOException gone) {
            // The client was killed, or its connection was lost.
        }
        incoming.clear();
    }

    void send(MessageChannel.Message message) {
        outgoing.add(message);
    }

    /**
     * Notes that the client is no longer reading a line of input, and discards any pending input. Call this once the
     * client has abandoned a read that the console had cancelled.
     */
    void forgetRead() {
        clientIsReading = false;
        incoming.clear();
    }

    /** Closes the connection, once everything already printed has been sent. */
    void close() {
        outgoing.add(new MessageChannel.Message(MessageChannel.Kind.REFUSED));
    }

    @Override
    public boolean isInteractive() {
        return Boolean.parseBoolean(hello.part(2));
    }

    @Override
    public boolean hasColour() {
        return Boolean.parseBoolean(hello.part(3));
    }

    @Override
    public int width() {
        return width;
    }

    @Override
    public void println(String text) {
        if (outgoing.size() < MAX_UNSENT) {
            outgoing.add(new MessageChannel.Message(MessageChannel.Kind.PRINT, text));
        } else {
            dropped.incrementAndGet();
        }
    }

    @Override
    public boolean page(String text) {
        return outgoing.add(new MessageChannel.Message(MessageChannel.Kind.PAGE, text));
    }

    @Override
    public void acquire(Runnable onInterrupt) {
        interrupt = onInterrupt;
    }

    @Override
    public void release() {
        interrupt = () -> {};
    }

    @Override
    public Input read(String prompt, Editor editor) {
        return read(prompt, editor, editor::isWithdrawn);
    }

    Input read(String prompt, Editor editor, BooleanSupplier isWithdrawn) {
        // If the console stopped waiting for the previous line of input, the client is still reading that line, and
        // keeps whatever has been typed so far. In that case only the prompt is changed.
        outgoing.add(new MessageChannel.Message(
                clientIsReading ? MessageChannel.Kind.PROMPT : MessageChannel.Kind.READ, prompt));
        clientIsReading = true;
        boolean interrupted = false;
        Input input = null;
        while (input == null && !isWithdrawn.getAsBoolean()) {
            try {
                MessageChannel.Message next = incoming.poll(Editor.WITHDRAWAL_POLL_MILLIS, TimeUnit.MILLISECONDS);
                input = next == null ? null : handle(next, editor);
            } catch (InterruptedException theProgramsOwn) {
                interrupted = true;
            }
        }
        clientIsReading = input == null;
        if (interrupted) {
            Interrupts.raise(Thread.currentThread());
        }
        return input == null ? Signal.WITHDRAWN : input;
    }

    private @Nullable Input handle(MessageChannel.Message message, Editor editor) {
        switch (message.kind()) {
            case TYPED -> {
                width = message.part(1).matches("\\d{1,6}") ? Integer.parseInt(message.part(1)) : width;
                return new Typed(message.part(0));
            }
            case SIGNAL -> {
                return message.part(0).equals(Signal.INTERRUPT.name()) ? Signal.INTERRUPT : Signal.CONTINUE;
            }
            case IS_UNFINISHED -> answer(List.of(String.valueOf(editor.isUnfinished(message.part(0)))));
            case HISTORY -> answer(List.copyOf(editor.history()));
            default -> {
                Completions offer = editor.complete(message.part(0));
                answer(Stream.concat(
                                Stream.of(String.valueOf(offer.start())),
                                offer.candidates().stream().flatMap(it -> Stream.of(it.text(), it.detail())))
                        .toList());
            }
        }
        return null;
    }

    private void answer(List<String> parts) {
        outgoing.add(new MessageChannel.Message(MessageChannel.Kind.ANSWER, parts));
    }
}
