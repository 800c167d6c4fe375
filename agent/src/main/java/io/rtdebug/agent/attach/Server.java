package io.rtdebug.agent.attach;

import io.rtdebug.agent.breakpoint.BreakpointTable;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.stop.JvmExit;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.files.UserPaths;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.Listing;
import java.io.File;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Listens in the debugged JVM for {@code attach} and {@code ps}. One client at a time has the console. */
public final class Server {
    private static final int SEND_PATIENCE_MILLIS = 2000;

    /** The exit status of a launched JVM whose editor has disconnected. It is the same as after SIGTERM. */
    private static final int EDITOR_LEFT = 143;

    private final BreakpointTable breakpoints;
    private final Stops stops;
    private final LazyConsole console;
    private final Output output;
    private final Set<Path> sockets = new HashSet<>();
    private final AtomicBoolean taken = new AtomicBoolean();
    private volatile Runnable atExit = () -> {};
    private volatile boolean isExiting;

    public Server(BreakpointTable breakpoints, Stops stops, LazyConsole console, Output output) {
        this.breakpoints = breakpoints;
        this.stops = stops;
        this.console = console;
        this.output = output;
    }

    /**
     * Starts accepting clients, on a socket under rtdebug's home folder or, failing that, in the temporary folder.
     *
     * @param stopsWait whether a stopped thread waits for a client; if so, stops are turned off when no socket can be
     *     opened
     */
    public void listenUnder(@Nullable Path home, boolean stopsWait) {
        try {
            listenUnder(home);
        } catch (IOException e) {
            output.error("no client can attach: " + e.getMessage());
            if (stopsWait) {
                stops.turnOff();
            }
        }
    }

    private void listenUnder(@Nullable Path home) throws IOException {
        long pid = ProcessHandle.current().pid();
        try {
            listen(SocketPaths.of(home, pid));
        } catch (IOException homeIsUnusable) {
            listen(SocketPaths.inTemporaryFolder(pid));
        }
    }

    private synchronized void listen(Path socket) throws IOException {
        if (sockets.contains(socket) && Files.exists(socket)) {
            return;
        }
        SocketPaths.secureFolder(socket);
        // An existing socket file was left behind by a killed JVM that had the same process id.
        Files.deleteIfExists(socket);
        ServerSocketChannel listener =
                ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(socket));
        sockets.add(socket);
        Daemons.create("listen", () -> accept(listener)).start();
        Runtime.getRuntime().addShutdownHook(Daemons.create("unlisten", () -> {
            socket.toFile().delete();
            atExit.run();
            close(listener);
        }));
    }

    // Closing the listener ends the thread that is blocked in accept(). Otherwise the JVM would wait a while at exit
    // for that native call to return.
    private static void close(ServerSocketChannel listener) {
        try {
            listener.close();
        } catch (IOException alreadyBroken) {
            // It is closed either way.
        }
    }

    private void accept(ServerSocketChannel listener) {
        try {
            while (true) {
                MessageChannel wire = new MessageChannel(listener.accept());
                Daemons.create("client", () -> greet(wire)).start();
            }
        } catch (IOException closed) {
            output.debug("no longer listening: " + closed);
        }
    }

    private void greet(MessageChannel wire) {
        try (wire) {
            if (!wire.isSameUser()) {
                wire.send(new MessageChannel.Message(
                        MessageChannel.Kind.REFUSED, "that JVM belongs to another user; run this as that user"));
                return;
            }
            MessageChannel.Message hello = wire.receive();
            boolean isEditor = hello.part(1).equals(EditorLink.EDITOR);
            boolean attaches = isEditor || hello.part(1).equals("attach");
            if (hello.kind() != MessageChannel.Kind.HELLO || !hello.part(0).equals(MessageChannel.VERSION)) {
                wire.send(new MessageChannel.Message(
                        MessageChannel.Kind.REFUSED,
                        "that JVM's agent speaks " + MessageChannel.VERSION
                                + "; attach with the jar that it was started with"));
            } else if (attaches && taken.getAndSet(true)) {
                wire.send(new MessageChannel.Message(
                        MessageChannel.Kind.REFUSED, "another client is attached to that JVM; end it first"));
            } else if (isEditor) {
                serveEditor(wire);
            } else if (attaches) {
                serve(wire, hello);
            } else {
                wire.send(new MessageChannel.Message(MessageChannel.Kind.HELLO, MessageChannel.VERSION, status()));
            }
        } catch (IOException | InterruptedException gone) {
            output.debug("a client has gone: " + gone);
        }
    }

    private String status() {
        List<Stop> paused =
                stops.paused().stream().filter(it -> !it.frames().isEmpty()).toList();
        String stop = paused.isEmpty()
                ? "running"
                : "waiting at " + Listing.position(paused.get(0).frames().get(0));
        return taken.get() ? stop + ", attached" : stop;
    }

    private void serve(MessageChannel wire, MessageChannel.Message hello) throws IOException, InterruptedException {
        RemoteTerminal terminal = new RemoteTerminal(wire, hello);
        Thread sender = Daemons.create("send", terminal::sendAll);
        try {
            wire.send(new MessageChannel.Message(MessageChannel.Kind.HELLO, MessageChannel.VERSION, status()));
            sender.start();
            atExit = () -> drain(terminal, sender);
            ClientSession session = new ClientSession(breakpoints, stops, console.get(), terminal, terminal::close);
            try {
                terminal.receiveAll();
            } finally {
                session.end();
            }
        } finally {
            taken.set(false);
            terminal.close();
        }
        sender.join(SEND_PATIENCE_MILLIS);
    }

    private void serveEditor(MessageChannel wire) throws IOException {
        try {
            wire.send(new MessageChannel.Message(
                    MessageChannel.Kind.HELLO, MessageChannel.VERSION, status(), EditorLink.EDITOR));
            Visit visit = new Visit(breakpoints, stops, console.get());
            try {
                EditorLink link = new EditorLink(wire, console.get());
                atExit = link::drain;
                Daemons.create("editor", () -> link.answerAll(false)).start();
                link.receiveAll();
            } finally {
                visit.end();
            }
        } finally {
            taken.set(false);
        }
    }

    /**
     * Connects to the editor that launched this JVM, and returns once the editor has set its breakpoints. The JVM exits
     * when the editor disconnects.
     *
     * @param socket where {@code rtdebug dap} listens
     */
    public void joinEditor(Path socket) {
        CompletableFuture<Optional<EditorLink>> joined = new CompletableFuture<>();
        CompletableFuture<Optional<MessageChannel>> opened = new CompletableFuture<>();
        Daemons.create("receive", () -> {
                    opened.complete(open(socket));
                    joined.join().ifPresent(link -> {
                        link.receiveAll();
                        if (!isExiting) {
                            stops.turnOff();
                            JvmExit.exit(EDITOR_LEFT);
                        }
                    });
                })
                .start();
        // Create the link and answer the editor's first requests on the calling thread. That thread may be loading a
        // class, and so may hold locks that another thread would need for this work.
        ProgramThread thread = ProgramThread.current();
        boolean isOutermost = thread.enterDebugger(false);
        try {
            joined.complete(opened.join().map(wire -> new EditorLink(wire, console.get())));
            joined.join().ifPresentOrElse(this::configure, stops::turnOff);
        } finally {
            joined.complete(Optional.empty());
            if (isOutermost) {
                thread.leaveDebugger();
            }
        }
    }

    private static Optional<MessageChannel> open(Path socket) {
        try {
            MessageChannel wire = new MessageChannel(SocketChannel.open(UnixDomainSocketAddress.of(socket)));
            Client.greet(wire, String.valueOf(ProcessHandle.current().pid()));
            return Optional.of(wire);
        } catch (IOException | Refusal editorHasLeft) {
            return Optional.empty();
        }
    }

    private void configure(EditorLink link) {
        taken.set(true);
        link.answerAll(true);
        Daemons.create("editor", () -> link.answerAll(false)).start();
        // An ordinary shutdown hook would run at the same time as the program's hooks, and close the link while those
        // hooks can still stop at breakpoints.
        LastHook.add(() -> {
            isExiting = true;
            link.drain();
        });
    }

    private static void drain(RemoteTerminal terminal, Thread sender) {
        terminal.close();
        try {
            sender.join(SEND_PATIENCE_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns the exact shell command that attaches to this JVM. */
    public static String attachCommand(File jar) {
        String given = System.getenv().getOrDefault("RTDEBUG_HOME", "");
        Path home = given.isEmpty() ? null : UserPaths.parse(given);
        String java = new File(System.getProperty("java.home"), "bin/java").getPath();
        String variable = home == null
                ? ""
                : File.separatorChar == '/'
                        ? "RTDEBUG_HOME=" + quoted(home.toAbsolutePath().toString()) + " "
                        : "set \"RTDEBUG_HOME=" + home.toAbsolutePath() + "\" && ";
        return variable + quoted(java) + " -jar " + quoted(jar.getPath()) + " attach "
                + ProcessHandle.current().pid();
    }

    private static String quoted(String word) {
        if (File.separatorChar != '/') {
            // Quote for cmd.exe. A Windows path cannot contain a double quote, so nothing needs escaping.
            return '"' + word + '"';
        }
        return word.matches("[\\w./:+@-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
