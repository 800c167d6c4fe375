package io.rtdebug.agent.attach;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Highlighter;
import io.rtdebug.console.terminal.Terminal;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Drives this process's terminal on behalf of the console in another JVM, which sends its output and prompts over a
 * socket.
 */
final class Client implements Terminal.Editor {
    private final MessageChannel wire;
    private final Terminal terminal;
    /**
     * The messages that the thread which reads the terminal must handle, in order. Output is queued here too when it
     * has to wait for earlier work; otherwise it is shown at once.
     */
    private final BlockingQueue<MessageChannel.Message> work = new LinkedBlockingQueue<>();

    private final BlockingQueue<MessageChannel.Message> answers = new LinkedBlockingQueue<>();
    private final AtomicInteger queuedAhead = new AtomicInteger();
    private volatile boolean closed;

    /**
     * Whether the JVM has asked to give up the terminal, and the thread that reads the terminal has not yet handled
     * that request.
     */
    private volatile boolean releasing;

    /** Handles the messages with which the JVMs of {@code rtdebug run} take turns at the terminal. */
    interface TurnKeeper {
        void handle(MessageChannel.Message message) throws InterruptedException;
    }

    Client(MessageChannel wire, Terminal terminal) {
        this.wire = wire;
        this.terminal = terminal;
    }

    /** Sends the HELLO message, and returns the other side's HELLO. */
    static MessageChannel.Message greet(MessageChannel wire, String... wish) throws IOException {
        if (!wire.isSameUser()) {
            throw new Refusal("that JVM belongs to another user; run this as that user");
        }
        wire.send(new MessageChannel.Message(
                MessageChannel.Kind.HELLO,
                Stream.concat(Stream.of(MessageChannel.VERSION), Arrays.stream(wish))
                        .toList()));
        MessageChannel.Message reply = wire.receive();
        if (reply.kind() != MessageChannel.Kind.HELLO) {
            throw new Refusal(reply.part(0));
        }
        return reply;
    }

    /** Runs the session of {@code rtdebug attach}, until the user leaves or the JVM ends. */
    void run(long pid) throws IOException, InterruptedException {
        greet(wire, "attach", String.valueOf(terminal.isInteractive()), String.valueOf(terminal.hasColour()));
        terminal.println(
                "Attached to " + pid + ". When you leave, paused threads go on and what you have set is removed.");
        acquireTerminal();
        try {
            follow(onlyForRun -> {});
        } finally {
            terminal.release();
        }
        terminal.println("Detached from " + pid + ".");
    }

    void acquireTerminal() {
        terminal.acquire(() -> send(new MessageChannel.Message(MessageChannel.Kind.INTERRUPT)));
    }

    /** Does what the JVM asks, until the connection ends. */
    void follow(TurnKeeper turns) throws InterruptedException {
        Daemons.create("receive", this::receiveAll).start();
        for (MessageChannel.Message next = work.take();
                next.kind() != MessageChannel.Kind.REFUSED;
                next = work.take()) {
            switch (next.kind()) {
                case READ -> read(next.part(0));
                case ACQUIRE, QUIT -> turns.handle(next);
                case RELEASE -> {
                    turns.handle(next);
                    answers.removeIf(unasked -> !closed);
                    releasing = false;
                    send(new MessageChannel.Message(MessageChannel.Kind.DONE));
                    queuedAhead.decrementAndGet();
                }
                default -> {
                    showNow(next);
                    queuedAhead.decrementAndGet();
                }
            }
        }
    }

    private void read(String prompt) {
        Terminal.Input input = terminal.read(prompt, this);
        if (input instanceof Terminal.Typed typed) {
            send(new MessageChannel.Message(MessageChannel.Kind.TYPED, typed.text(), String.valueOf(terminal.width())));
        } else if (input != Terminal.Signal.WITHDRAWN) {
            send(new MessageChannel.Message(MessageChannel.Kind.SIGNAL, ((Terminal.Signal) input).name()));
        }
    }

    private void showNow(MessageChannel.Message message) {
        if (message.kind() == MessageChannel.Kind.SYNC) {
            send(new MessageChannel.Message(MessageChannel.Kind.DONE));
        } else if (message.kind() == MessageChannel.Kind.PRINT) {
            terminal.println(message.part(0));
        } else if (!terminal.page(message.part(0))) {
            terminal.println(message.part(0).stripTrailing());
        }
    }

    private void receiveAll() {
        try {
            while (true) {
                MessageChannel.Message next = wire.receive();
                switch (next.kind()) {
                    case ANSWER -> answers.add(next);
                    case PROMPT -> terminal.changePrompt(next.part(0));
                    case READ, ACQUIRE, QUIT -> work.add(next);
                    case RELEASE -> {
                        releasing = true;
                        answers.add(new MessageChannel.Message(MessageChannel.Kind.ANSWER));
                        queuedAhead.incrementAndGet();
                        work.add(next);
                    }
                    default -> showOrQueue(next);
                }
            }
        } catch (IOException ended) {
            closed = true;
            answers.add(new MessageChannel.Message(MessageChannel.Kind.ANSWER));
            work.add(new MessageChannel.Message(MessageChannel.Kind.REFUSED));
        }
    }

    // Output that arrives while the pager has the screen, or while the terminal is being given up, waits in the queue.
    private void showOrQueue(MessageChannel.Message message) {
        if (message.kind() == MessageChannel.Kind.PAGE || queuedAhead.get() > 0) {
            queuedAhead.incrementAndGet();
            work.add(message);
        } else {
            showNow(message);
        }
    }

    void send(MessageChannel.Message message) {
        try {
            wire.send(message);
        } catch (IOException ended) {
            // The connection has ended. The receiving thread notices that too, and handles it.
        }
    }

    private List<String> ask(MessageChannel.Kind question, String text) {
        send(new MessageChannel.Message(question, text));
        try {
            return isWithdrawn() ? List.of() : answers.take().parts();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return List.of();
        }
    }

    @Override
    public boolean isUnfinished(String input) {
        return ask(MessageChannel.Kind.IS_UNFINISHED, input).contains("true");
    }

    @Override
    public Completions complete(String inputBeforeCursor) {
        List<String> parts = ask(MessageChannel.Kind.COMPLETE, inputBeforeCursor);
        List<Completions.Candidate> candidates = IntStream.range(0, parts.size() / 2)
                .mapToObj(i -> new Completions.Candidate(parts.get(2 * i + 1), parts.get(2 * i + 2)))
                .toList();
        return parts.isEmpty() ? Completions.NONE : new Completions(Integer.parseInt(parts.get(0)), candidates);
    }

    @Override
    public String highlight(String input) {
        return Highlighter.java(input, terminal.hasColour() && input.equals(Escapes.text(input)));
    }

    @Override
    public List<String> history() {
        return ask(MessageChannel.Kind.HISTORY, "");
    }

    @Override
    public boolean isWithdrawn() {
        return closed || releasing;
    }
}
