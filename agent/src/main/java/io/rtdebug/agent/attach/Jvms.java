package io.rtdebug.agent.attach;

import io.rtdebug.agent.config.Options;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.terminal.Terminals;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.bytebuddy.agent.ByteBuddyAgent;
import org.jspecify.annotations.Nullable;

/** Lists the user's other JVMs on this machine, and connects to one of them. */
public final class Jvms {
    /**
     * The agent option that a client passes when it loads the agent into a JVM. The rest of the option string is the
     * client's RTDEBUG_HOME.
     */
    public static final String LISTEN = "listen=";

    private static final long SIGQUIT_BIT = 1L << 2;
    private static final int LONGEST_DESCRIPTION = 100;
    private static final int STATUS_SECONDS = 2;

    private final File jar;
    private final @Nullable Path home = Options.home(System.getenv());

    public Jvms(File jar) {
        this.jar = jar;
    }

    private record Jvm(long pid, String status, String description) {
        @Override
        public String toString() {
            return Escapes.line(String.format("%7d  %-28s %s", pid, status, description));
        }
    }

    public String table() {
        return list().stream()
                .map(it -> "\n" + it)
                .collect(Collectors.joining("", String.format("%7s  %-28s %s", "PID", "RTDEBUG", "PROGRAM"), ""));
    }

    private List<Jvm> list() {
        return ProcessHandle.allProcesses()
                .filter(it -> !it.equals(ProcessHandle.current()) && isJvm(it) && isOurs(it))
                .map(it -> new Jvm(it.pid(), status(it.pid()), describe(it)))
                .toList();
    }

    private static boolean isJvm(ProcessHandle process) {
        try (Stream<String> mapped =
                Files.lines(Path.of("/proc/" + process.pid() + "/maps"), StandardCharsets.ISO_8859_1)) {
            return mapped.anyMatch(it -> it.contains("/libjvm.so"));
        } catch (IOException | UncheckedIOException cannotLook) {
            return process.info()
                    .command()
                    .filter(it -> it.matches(".*[/\\\\]javaw?(\\.exe)?"))
                    .isPresent();
        }
    }

    private static boolean isOurs(ProcessHandle process) {
        return process.info().user().equals(ProcessHandle.current().info().user());
    }

    // Shows the command line from the main class or jar onwards, since the JVM's flags would push the main class or jar
    // off the screen.
    private static String describe(ProcessHandle process) {
        List<String> words = List.of(process.info().arguments().orElse(new String[0]));
        int first = 0;
        while (first < words.size()
                && words.get(first).startsWith("-")
                && !List.of("-jar", "-m", "--module").contains(words.get(first))) {
            first += List.of(
                                    "-cp",
                                    "-classpath",
                                    "--class-path",
                                    "-p",
                                    "--module-path",
                                    "--add-opens",
                                    "--add-exports",
                                    "--add-modules")
                            .contains(words.get(first))
                    ? 2
                    : 1;
        }
        String text = first < words.size()
                ? String.join(" ", words.subList(first, words.size()))
                : process.info().commandLine().orElse("");
        return text.length() > LONGEST_DESCRIPTION ? text.substring(0, LONGEST_DESCRIPTION) + "..." : text;
    }

    private String status(long pid) {
        return CompletableFuture.supplyAsync(
                        () -> {
                            try (MessageChannel wire = connect(pid)) {
                                return wire == null
                                        ? "-"
                                        : Client.greet(wire, "status").part(1);
                            } catch (IOException | Refusal unanswered) {
                                return "?";
                            }
                        },
                        work -> Daemons.create("status", work).start())
                .completeOnTimeout("?", STATUS_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    private @Nullable MessageChannel connect(long pid) throws IOException {
        for (Path socket : List.of(SocketPaths.of(home, pid), SocketPaths.inTemporaryFolder(pid))) {
            try {
                return new MessageChannel(SocketChannel.open(UnixDomainSocketAddress.of(socket)));
            } catch (IOException noOneListens) {
                // The JVM may be listening at the other path.
            }
        }
        return null;
    }

    /**
     * Attaches this terminal to a JVM, loading the agent if needed, and returns when the session ends.
     *
     * @param argument a process id, or null to choose the only JVM that is waiting at a stop, or else the only JVM
     */
    public void attach(@Nullable String argument) throws IOException, InterruptedException {
        if (argument != null && !argument.matches("\\d{1,10}")) {
            throw new Refusal("'" + argument + "' is not a process id; 'ps' lists the JVMs");
        }
        long pid = argument == null ? onlyCandidate() : Long.parseLong(argument);
        MessageChannel listening = connect(pid);
        try (MessageChannel wire = listening != null ? listening : loadAgent(pid)) {
            new Client(wire, Terminals.ofStandardInput()).run(pid);
        }
    }

    /** Connects to a JVM on behalf of an editor, loading the agent if needed. */
    public JvmLink connectEditor(long pid) throws IOException {
        MessageChannel listening = connect(pid);
        MessageChannel wire = listening != null ? listening : loadAgent(pid);
        try {
            if (!Client.greet(wire, EditorLink.EDITOR).part(2).equals(EditorLink.EDITOR)) {
                throw new Refusal(
                        "that JVM has an older rtdebug, which takes no editor; use 'rtdebug attach', or start it with this jar");
            }
            return new JvmLink(wire, pid);
        } catch (Refusal | IOException refused) {
            wire.close();
            throw refused;
        }
    }

    private long onlyCandidate() {
        List<Jvm> all = list();
        List<Jvm> waiting =
                all.stream().filter(it -> it.status().startsWith("waiting")).toList();
        List<Jvm> candidates = waiting.isEmpty() ? all : waiting;
        if (candidates.size() != 1) {
            throw new Refusal(
                    all.isEmpty()
                            ? "no other JVM of this user is running"
                            : "there are several JVMs; write attach PID\n" + table());
        }
        return candidates.get(0).pid();
    }

    private MessageChannel loadAgent(long pid) throws IOException {
        ProcessHandle process = ProcessHandle.of(pid)
                .orElseThrow(() -> new Refusal("there is no process " + pid + "; 'ps' lists the JVMs"));
        if (!isOurs(process)) {
            throw new Refusal("process " + pid + " belongs to another user; run this as "
                    + process.info().user().orElse("that user"));
        }
        // Attaching sends SIGQUIT, which would end any process that does not handle it.
        if (!isJvm(process) || !handlesSigquit(pid)) {
            throw new Refusal("process " + pid + " is not a JVM that can be attached to; 'ps' lists the JVMs");
        }
        try {
            ByteBuddyAgent.attach(jar, String.valueOf(pid), LISTEN + (home == null ? "" : home.toAbsolutePath()));
        } catch (IllegalStateException refused) {
            throw new Refusal("the agent could not be loaded into " + pid + " (" + Exceptions.rootCause(refused)
                    + "); start that JVM with -javaagent:" + jar + "=console=socket");
        }
        MessageChannel wire = connect(pid);
        if (wire == null) {
            throw new Refusal("the agent did not start in " + pid
                    + ", whose standard error may say why; it needs Java 17, and to see the same files");
        }
        return wire;
    }

    private static boolean handlesSigquit(long pid) {
        try (Stream<String> status = Files.lines(Path.of("/proc/" + pid + "/status"), StandardCharsets.ISO_8859_1)) {
            // A JVM started with -Xrs has no SIGQUIT handler, but needs no signal: it opens its attach socket at
            // start-up.
            return Files.exists(Path.of("/tmp/.java_pid" + pid))
                    || status.filter(it -> it.startsWith("SigCgt:"))
                            .allMatch(it -> (Long.parseUnsignedLong(
                                                    it.substring("SigCgt:".length())
                                                            .strip(),
                                                    16)
                                            & SIGQUIT_BIT)
                                    != 0);
        } catch (IOException notLinux) {
            return true;
        }
    }
}
