package io.rtdebug.agent.run;

import io.rtdebug.agent.attach.JvmLink;
import io.rtdebug.agent.config.Options;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.channels.ServerSocketChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A command that an editor has launched. It is started as {@link Run} would start it, but its output goes to pipes, and
 * when its JVMs stop in the debugger, they report to the editor.
 */
public final class EditorRun {
    private static final long OUTPUT_PATIENCE_MILLIS = 1000;

    private final File jar;
    private final List<String> given;
    private final Options options;
    private final ProcessBuilder builder;
    private volatile @Nullable Processes processes;
    private volatile @Nullable RunFolder folder;

    /** Is told what happens to the command. The methods are called on different threads. */
    public interface Listener {
        void started(long pid);

        void joined(JvmLink jvm);

        void printed(String text, boolean isError);

        /**
         * Called when the command has exited.
         *
         * @param remarks messages for the user, such as which breakpoints never matched any code
         */
        void ended(int status, List<String> remarks);
    }

    /**
     * Checks and prepares the command, without starting it.
     *
     * @param variables changes to the environment; a null value removes the variable
     * @param given the agent's options, each as {@code key=value}
     * @throws Refusal if the command cannot be started
     */
    public EditorRun(
            File jar,
            List<String> command,
            File directory,
            Map<String, @Nullable String> variables,
            List<String> given) {
        this.jar = jar;
        this.given = given;
        if (!directory.isDirectory()) {
            throw new Refusal("cwd: " + directory + " is not a folder");
        }
        builder = new ProcessBuilder(new ArrayList<>(command)).directory(directory);
        RunEnvironment.restore(builder.environment());
        variables.forEach((name, value) -> builder.environment().compute(name, (key, old) -> value));
        options = Options.ofRun(given, directory, builder.environment(), true);
        String word = command.get(0);
        boolean isRelative = (word.contains("/") || word.contains(File.separator)) && !new File(word).isAbsolute();
        File executable = Executables.find(
                isRelative ? new File(directory, word).getPath() : word,
                builder.environment().getOrDefault("PATH", System.getenv("PATH")));
        if (executable == null || !executable.canExecute()) {
            throw new Refusal(
                    "'" + word
                            + "' was not found, or cannot be run; check the name and the PATH, and give each word of the command by itself");
        }
        builder.command().set(0, executable.getAbsolutePath());
    }

    public boolean records() {
        return !options.recorded().isEmpty();
    }

    /**
     * Starts the command.
     *
     * @param withAgent false to run the command as it is, without debugging
     */
    public void start(Listener listener, boolean withAgent) throws IOException {
        RunFolder made = RunEnvironment.prepare(
                withAgent ? builder : new ProcessBuilder(),
                jar,
                given,
                options.console().home(),
                RunFolder.FrontEnd.EDITOR);
        folder = made;
        ServerSocketChannel socket = JvmLink.listen(made.socket(), listener::joined);
        Processes started = new Processes(builder, made.journal());
        processes = started;
        Process command = started.command();
        // The Debug Adapter Protocol has no way to send input to a program.
        command.getOutputStream().close();
        listener.started(command.pid());
        List<Thread> pumps = List.of(
                pump(command.getInputStream(), false, listener), pump(command.getErrorStream(), true, listener));
        Daemons.create("command", () -> {
                    try (socket) {
                        int status = started.await();
                        // The wait is limited, because a process that the command left behind may hold the pipes open.
                        for (Thread pump : pumps) {
                            pump.join(OUTPUT_PATIENCE_MILLIS);
                        }
                        listener.ended(
                                status,
                                withAgent ? new LastWords(made.journal(), builder).forEditor(status) : List.of());
                    } catch (InterruptedException | IOException ending) {
                        // The debug adapter is shutting down.
                    }
                })
                .start();
    }

    private static Thread pump(InputStream pipe, boolean isError, Listener listener) {
        Thread pump = Daemons.create("output", () -> {
            char[] buffer = new char[8192];
            try (Reader text = new InputStreamReader(pipe, programsCharset())) {
                for (int count = text.read(buffer); count >= 0; count = text.read(buffer)) {
                    // Remove the "Picked up" message with which each JVM announces the flags that rtdebug has added,
                    // since the user did not set those flags.
                    String printed = new String(buffer, 0, count)
                            .replaceAll("(?m)^Picked up JAVA_TOOL_OPTIONS: .*-D" + RunFolder.PROPERTY + "=.*\\R", "");
                    if (!printed.isEmpty()) {
                        listener.printed(printed, isError);
                    }
                }
            } catch (IOException closed) {
                // Treat a closed pipe as the end of the output.
            }
        });
        pump.start();
        return pump;
    }

    /**
     * Returns the charset of the program's output: the locale's, or UTF-8 if the locale says ASCII, since any non-ASCII
     * bytes are then most likely UTF-8.
     */
    private static Charset programsCharset() {
        Charset local = Charset.forName(System.getProperty("native.encoding", "UTF-8"));
        return local.equals(StandardCharsets.US_ASCII) ? StandardCharsets.UTF_8 : local;
    }

    /**
     * Asks each of the command's processes to end, kills those that remain after a while, and deletes the folder that
     * was shared with the command's JVMs.
     */
    public void end() {
        try {
            if (processes != null) {
                processes.end();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (folder != null) {
            folder.delete();
        }
    }
}
