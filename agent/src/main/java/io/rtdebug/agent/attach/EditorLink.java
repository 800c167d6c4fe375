package io.rtdebug.agent.attach;

import io.rtdebug.console.Console;
import io.rtdebug.console.editor.EditorSession;
import io.rtdebug.console.editor.Notices;
import io.rtdebug.console.editor.Requests;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.render.Exceptions;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The debugged JVM's end of the socket to {@code rtdebug dap}. Only the agent's own threads use the socket, because
 * interrupting a thread in the middle of a read or write would close the socket.
 */
final class EditorLink {
    static final String EDITOR = "editor";
    /**
     * The queue length at which printed lines are dropped, so that an editor that does not read cannot hold up the
     * program.
     */
    private static final int MAX_UNSENT = 100_000;

    private static final long POLL_MILLIS = 100;
    private static final long DRAIN_MILLIS = 2000;
    private static final MessageChannel.Message END = new MessageChannel.Message(MessageChannel.Kind.REFUSED);

    private final MessageChannel wire;
    private final Console console;
    private final EditorSession session;
    private final BlockingQueue<MessageChannel.Message> outgoing = new LinkedBlockingQueue<>();
    private final BlockingQueue<MessageChannel.Message> calls = new LinkedBlockingQueue<>();
    private final AtomicLong dropped = new AtomicLong();
    private final Notices notices = Calls.proxy(Notices.class, this::notify);
    private final Thread sender = Daemons.create("send", this::sendAll);

    /** Connects the console to the editor, and starts the thread that sends to the editor. */
    EditorLink(MessageChannel wire, Console console) {
        this.wire = wire;
        this.console = console;
        session = console.connectEditor(notices);
        sender.start();
    }

    private List<String> notify(List<String> notice) {
        if (outgoing.size() < MAX_UNSENT || !notice.get(0).equals("printed")) {
            outgoing.add(new MessageChannel.Message(MessageChannel.Kind.NOTICE, notice));
        } else {
            dropped.incrementAndGet();
        }
        return List.of();
    }

    private void sendAll() {
        try (wire) {
            for (MessageChannel.Message next = null;
                    !END.equals(next);
                    next = outgoing.poll(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                if (next != null) {
                    wire.send(next);
                } else if (dropped.get() > 0) {
                    notices.printed(
                            "rtdebug: " + dropped.getAndSet(0) + " lines were dropped, as the editor did not keep up");
                } else {
                    session.tellChanges();
                }
            }
        } catch (IOException | InterruptedException gone) {
            // The socket is now closed, which also ends the receiving thread.
        }
    }

    /** Receives the editor's messages until the editor disconnects. Requests are queued for {@link #answerAll}. */
    void receiveAll() {
        try {
            while (true) {
                MessageChannel.Message next = wire.receive();
                if (next.kind() == MessageChannel.Kind.INTERRUPT) {
                    console.evaluator().cancellation().cancel();
                } else {
                    calls.add(next);
                }
            }
        } catch (IOException gone) {
            calls.add(END);
            outgoing.add(END);
        }
    }

    /**
     * Carries out the editor's requests on the current thread, until the editor disconnects.
     *
     * @param untilStart whether to return after the "start" request, which the editor sends once it has set its initial
     *     breakpoints
     */
    void answerAll(boolean untilStart) {
        try {
            for (MessageChannel.Message next = calls.take(); !next.equals(END); next = calls.take()) {
                outgoing.add(answer(next));
                if (untilStart && next.part(0).equals("start")) {
                    return;
                }
            }
            calls.add(END);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private MessageChannel.Message answer(MessageChannel.Message call) {
        try {
            return new MessageChannel.Message(
                    MessageChannel.Kind.RESULT, Calls.make(Requests.class, session, call.parts()));
        } catch (Refusal refusal) {
            return new MessageChannel.Message(MessageChannel.Kind.FAILURE, refusal.getMessage());
        } catch (RuntimeException | LinkageError | VirtualMachineError failure) {
            return new MessageChannel.Message(
                    MessageChannel.Kind.FAILURE, "rtdebug failed on this request: " + Exceptions.rootCause(failure));
        }
    }

    /** Sends the messages that are still queued, waiting a limited time. This is called as the JVM exits. */
    void drain() {
        session.tellChanges();
        outgoing.add(END);
        try {
            sender.join(DRAIN_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
