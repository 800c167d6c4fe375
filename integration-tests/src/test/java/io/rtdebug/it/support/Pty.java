package io.rtdebug.it.support;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.condition.OS;

/** Runs shell commands on a real pseudo-terminal, made by util-linux's {@code script}. Elsewhere the test is skipped. */
public final class Pty {
    public static final String CTRL_C = "\003";
    public static final String CTRL_D = "\004";
    public static final String CTRL_Z = "\032";
    public static final String TAB = "\t";
    public static final String UP = "\033OA";
    public static final String LEFT = "\033OD";

    private Pty() {}

    /** Runs the commands in the program's folder, on an xterm of 100 columns that is their controlling terminal. */
    public static Session start(Program program, String shellCommands) {
        assumeAvailable();
        ProcessBuilder script =
                program.process(List.of("script", "-qefc", "stty rows 40 cols 100; " + shellCommands, "/dev/null"));
        script.environment().put("SHELL", "/bin/sh");
        script.environment().put("TERM", "xterm");
        return Session.start(script, true);
    }

    static void assumeAvailable() {
        assumeTrue(OS.LINUX.isCurrentOs() && isInstalled("script"), "needs util-linux's script");
    }

    /** The words as one shell command. */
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
