package io.rtdebug.agent.run;

import io.rtdebug.agent.attach.SharedTerminal;
import io.rtdebug.agent.config.Options;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.terminal.ProcessSignals;
import io.rtdebug.console.terminal.Terminal;
import io.rtdebug.console.terminal.Terminals;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs a command with the agent in each JVM that it starts, and lets a JVM use this terminal for the debugger's console
 * while that JVM is stopped.
 */
public final class Run {
    /** This and the next constant are the exit statuses that a shell gives for a command that it cannot start. */
    private static final int NOT_RUNNABLE = 126;

    private static final int NOT_FOUND = 127;

    /**
     * The exit status when the command succeeded, but the JVM rejected a class that the agent had changed, so that the
     * success cannot be trusted. It is EX_SOFTWARE of sysexits.h.
     */
    private static final int OUR_FAULT = 70;

    /** The exit statuses of a command that was ended by SIGHUP, SIGINT or SIGTERM. */
    private static final Set<Integer> SIGNALLED = Set.of(129, 130, 143);

    /**
     * A command that ends within this time after a signal is taken to have ended because of the signal. There is a
     * limit because some commands, such as a REPL, handle Ctrl-C and keep running.
     */
    private static final Duration SIGNAL_WINDOW = Duration.ofSeconds(30);

    private final File jar;
    private final List<String> given;
    private final Options options;
    private volatile boolean hasEndedByItself;

    /** When the last signal came, by {@link System#nanoTime}. */
    private volatile @Nullable Long signalledAt;

    /**
     * Reads the options for a run.
     *
     * @param given the agent's options, each as {@code key=value}
     * @throws Refusal if an option is invalid
     */
    public Run(File jar, List<String> given) {
        this.jar = jar;
        this.given = given;
        options = Options.ofRun(given, new File("").getAbsoluteFile(), System.getenv(), false);
    }

    /** Runs the command to its end, and returns its exit status. */
    public int start(List<String> command) throws IOException, InterruptedException {
        command.forEach(Run::checkEncoding);
        File executable = Executables.find(command.get(0));
        if (executable == null || !executable.canExecute()) {
            return refuse(command.get(0), executable != null);
        }
        List<String> words = new ArrayList<>(command);
        if (File.separatorChar != '/') {
            words.set(0, executable.getAbsolutePath());
        }
        Terminal terminal =
                switch (options.console().mode()) {
                    case AUTO -> Terminals.ofOwnProcess();
                    case TTY -> Terminals.controlling();
                    case STDIO, SOCKET, NONE -> Terminals.stdio();
                };
        ProcessBuilder builder = new ProcessBuilder(words).inheritIO();
        RunFolder folder = RunEnvironment.prepare(
                builder,
                jar,
                given,
                options.console().home(),
                terminal.isInteractive() ? RunFolder.FrontEnd.TERMINAL : RunFolder.FrontEnd.PIPES);
        try (SharedTerminal shared = new SharedTerminal(terminal, folder.socket(), folder::setKeyboardTaken)) {

            // Ignore SIGTSTP before starting the command. The command inherits the ignoring of that signal, and so
            // keeps running on Ctrl-Z.
            boolean hasPauseKey =
                    terminal.isInteractive() && options.stops() && !options.listens() && ProcessSignals.ignore("TSTP");
            if (hasPauseKey) {
                terminal.println("rtdebug: Ctrl-Z pauses the program");
            }
            Processes processes = new Processes(builder, folder.journal());
            if (hasPauseKey) {
                ProcessSignals.handle("TSTP", () -> terminal.println("\nrtdebug: " + pause(processes, shared, folder)));
            }
            Runtime.getRuntime().addShutdownHook(Daemons.create("end-run", () -> atExit(processes, shared, folder)));
            handleSignals(terminal, processes, shared, folder);
            return supervise(processes, shared, folder, builder);
        } catch (IOException notStarted) {
            folder.delete();
            throw notStarted;
        }
    }

    private void handleSignals(Terminal terminal, Processes processes, SharedTerminal shared, RunFolder folder) {
        // The terminal sends Ctrl-C to the command too, except while a JVM is stopped at the debugger's console. A
        // SIGINT from anywhere else may have reached only this process, so the command is then told to end after a
        // second.
        ProcessSignals.handle(
                "INT",
                () -> onSignal(
                        processes,
                        shared,
                        terminal.isInteractive() && !folder.isKeyboardTaken() ? null : Duration.ofSeconds(1)));
        ProcessSignals.handle("HUP", () -> onSignal(processes, shared, Duration.ofSeconds(1)));
        ProcessSignals.handle("TERM", () -> onSignal(processes, shared, Duration.ZERO));
    }

    /** Asks the JVMs to pause, and returns the message to show to the user. */
    private static String pause(Processes processes, SharedTerminal shared, RunFolder folder) {
        if (shared.haveStopsEnded()) {
            return "there are no more stops after 'quit'";
        }
        try {
            folder.askForPause();
        } catch (IOException e) {
            return "cannot pause: " + Escapes.line(e.toString());
        }
        return processes.jvms().isEmpty() ? "no JVM is running your code just now" : "pausing";
    }

    private static void checkEncoding(String word) {
        if (word.indexOf('\uFFFD') >= 0) {
            throw new Refusal(
                    "'" + word
                            + "' is not text in this locale, and would reach the command changed; set LC_ALL=C.UTF-8, or put the command in a script");
        }
    }

    /**
     * Handles a signal that this process has received.
     *
     * @param grace how long the command has to end by itself before it is told to; null to leave it running
     */
    private void onSignal(Processes processes, SharedTerminal shared, @Nullable Duration grace) {
        signalledAt = System.nanoTime();
        try {
            if (!processes.endsWithin(Objects.requireNonNullElse(grace, Duration.ZERO)) && grace == null) {
                return;
            }
            shared.endStops();
            processes.terminate();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean wasSignalled() {
        Long at = signalledAt;
        return at != null && System.nanoTime() - at < SIGNAL_WINDOW.toNanos();
    }

    private static int refuse(String word, boolean exists) {
        String mend = exists
                ? "cannot be run; make it executable, or name its interpreter first"
                : new File(word).isFile()
                        ? "is not on the PATH; did you mean ./" + word + "?"
                        : word.contains("=") || word.contains(" ")
                                ? "is not a command; set variables before 'rtdebug', and give each word of the command by itself"
                                : "was not found; check the name and the PATH";
        System.err.println("error: '" + Escapes.line(word) + "' " + mend);
        return exists ? NOT_RUNNABLE : NOT_FOUND;
    }

    private int supervise(Processes processes, SharedTerminal shared, RunFolder folder, ProcessBuilder command)
            throws InterruptedException {
        int status = processes.await();
        // Ctrl-C reaches the command and this process together, and either may notice it first. So check both the
        // command's exit status and whether this process got a signal.
        if (SIGNALLED.contains(status) || wasSignalled()) {
            return status;
        }
        shared.finishStops();
        if (wasSignalled()) {
            return status;
        }
        hasEndedByItself = true;
        List<Long> outliving = processes.jvms().stream().map(ProcessHandle::pid).toList();
        LastWords words = new LastWords(folder.journal(), command);
        List<String> lines = shared.wasUsed() || options.listens()
                ? words.afterStops(options, outliving)
                : List.of(words.withoutStops(options, status, outliving));
        lines.forEach(it -> System.err.println("rtdebug: " + Escapes.line(it)));
        List<String> faults = words.rejections();
        faults.forEach(it -> System.err.println("error: " + Escapes.line(it)));
        return status == 0 && !faults.isEmpty() ? OUR_FAULT : status;
    }

    private void atExit(Processes processes, SharedTerminal shared, RunFolder folder) {

        shared.endStops();
        try {
            if (!hasEndedByItself) {
                processes.end();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        folder.delete();
    }
}
