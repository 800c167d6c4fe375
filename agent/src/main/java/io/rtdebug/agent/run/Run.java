package io.rtdebug.agent.run;

import io.rtdebug.agent.attach.SharedTerminal;
import io.rtdebug.agent.attach.SocketPaths;
import io.rtdebug.agent.config.Options;
import io.rtdebug.console.model.Daemons;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.terminal.Terminal;
import io.rtdebug.console.terminal.Terminals;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Runs a command with the agent in each JVM that it starts, and gives their stops this terminal. */
public final class Run {
    /** The statuses that a shell gives. */
    private static final int NOT_RUNNABLE = 126;

    private static final int NOT_FOUND = 127;

    /** Those of a command that SIGHUP, SIGINT or SIGTERM has ended. */
    private static final Set<Integer> SIGNALLED = Set.of(129, 130, 143);

    private final File jar;
    private final List<String> given;
    private final Options options;
    private volatile boolean hasEndedByItself;
    private volatile boolean isEnding;

    /**
     * @param given the agent's options, each one {@code key=value}
     * @throws Refusal for a bad one
     */
    public Run(File jar, List<String> given) {
        this.jar = jar;
        this.given = given;
        options = Options.ofRun(given, new File("").getAbsoluteFile(), System.getenv());
    }

    /** Gives the command's exit status. */
    public int start(List<String> command) throws IOException, InterruptedException {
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
        Path home = options.console().home();
        Path place = SocketPaths.forRun(home);
        // The JVM takes what follows an equals sign for the agent's options.
        Path agent = jar.getPath().contains("=") ? place.resolve("rtdebug.jar") : jar.toPath();
        String flags = RunEnvironment.flags(agent, place);
        ProcessBuilder builder = new ProcessBuilder(words).inheritIO();
        RunEnvironment.prepare(builder.environment(), flags, home);
        RunFolder folder = RunFolder.create(place, given, terminal.isInteractive(), builder.environment(), flags);
        try (SharedTerminal shared = new SharedTerminal(terminal, folder.socket(), folder::setKeyboardTaken)) {
            if (agent.startsWith(place)) {
                Files.copy(jar.toPath(), agent);
            }
            return supervise(new Processes(builder, folder.journal()), shared, folder);
        } catch (IOException notStarted) {
            folder.delete();
            throw notStarted;
        }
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

    private int supervise(Processes processes, SharedTerminal shared, RunFolder folder) throws InterruptedException {
        Runtime.getRuntime().addShutdownHook(Daemons.create("end-run", () -> atExit(processes, shared, folder)));
        int status = processes.await();
        // Ctrl-C reaches the command and us at once, and either may be the first to know.
        if (isEnding || SIGNALLED.contains(status)) {
            return status;
        }
        shared.finishStops();
        hasEndedByItself = true;
        List<Long> outliving = processes.jvms().stream().map(ProcessHandle::pid).toList();
        LastWords words = new LastWords(folder.journal());
        List<String> lines = shared.wasUsed() || options.listens()
                ? words.afterStops(outliving)
                : List.of(words.withoutStops(options, status, outliving));
        lines.forEach(it -> System.err.println("rtdebug: " + Escapes.line(it)));
        return status;
    }

    private void atExit(Processes processes, SharedTerminal shared, RunFolder folder) {
        isEnding = true;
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
