package io.rtdebug.it.support;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.OS;

/**
 * Runs shell commands on a real pseudo-terminal, made by util-linux's {@code script}. On a system without that tool, a
 * test that uses this class is skipped.
 */
public final class Pty {
    public static final String CTRL_C = "\003";
    public static final String CTRL_D = "\004";
    public static final String CTRL_Z = "\032";
    public static final String TAB = "\t";
    public static final String UP = "\033OA";
    public static final String LEFT = "\033OD";

    /**
     * A command prefix that restores default signal handling. If a shell runs the Maven build of these tests in the
     * background, the build ignores Ctrl-C. Without this prefix, every process that the build starts would ignore
     * Ctrl-C too.
     */
    private static final List<String> HEEDING_SIGNALS = prefixIfSupported("env", "--default-signal");

    private Pty() {}

    private static List<String> prefixIfSupported(String... prefix) {
        try {
            Process trial = new ProcessBuilder(Stream.concat(Arrays.stream(prefix), Stream.of("true"))
                            .toList())
                    .start();
            return trial.onExit().join().exitValue() == 0 ? List.of(prefix) : List.of();
        } catch (IOException missing) {
            return List.of();
        }
    }

    /** Runs the commands in the program's folder, on an xterm of 100 columns that is their controlling terminal. */
    public static Session start(Program program, String shellCommands) {
        assumeAvailable();
        List<String> command = new ArrayList<>(HEEDING_SIGNALS);
        command.addAll(List.of("script", "-qefc", "stty rows 40 cols 100; " + shellCommands, "/dev/null"));
        ProcessBuilder script = program.process(command);
        script.environment().put("SHELL", "/bin/sh");
        script.environment().put("TERM", "xterm");
        return Session.start(script, true);
    }

    static void assumeAvailable() {
        assumeTrue(OS.LINUX.isCurrentOs() && isInstalled("script"), "needs util-linux's script");
    }

    /** Quotes the words and joins them into one shell command. */
    public static String quote(List<String> words) {
        return words.stream()
                .map(word -> "'" + word.replace("'", "'\\''") + "'")
                .collect(joining(" "));
    }

    public static boolean isInstalled(String tool) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, tool)));
    }
}
