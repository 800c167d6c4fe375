package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that after a stop, the program and the shell find the terminal exactly as they left it. */
@EnabledOnOs(OS.LINUX)
class TerminalSharingIT {
    private static final String REMEMBER_MODES = "before=$(stty -g); ";
    private static final String COMPARE_MODES =
            "; if [ \"$(stty -g)\" = \"$before\" ]; then echo modes restored; else stty -a; fi";
    private static final String MAIN = """
            public class Main {
                public static void main(String[] args) {
                    int count = 1;
                    System.out.println("left by " + io.rtdebug.RuntimeDebugger.run());
                    System.out.println("read " + new java.util.Scanner(System.in).nextLine() + " " + count);
                }
            }
            """;

    @TempDir
    Path folder;

    @OnEachJdk
    void leavesPipedStreamsToTheProgram(Jdk jdk) {
        Program program = Program.of(jdk, folder, MAIN);
        try (Session session = Pty.start(program, "echo piped | " + java(program) + " >out 2>&1")) {
            session.awaitPrompt().type("cou" + Pty.TAB + " = 7").await("==> 7");
            session.type("/continue").awaitExit(0);
            assertThat(folder.resolve("out")).hasContent("left by CONTINUE\nread piped 7\n");
        }
    }

    @Test
    void givesTheKeyboardBackOnResuming() {
        Program program = Program.of(Jdk.running(), folder, MAIN);
        try (Session session = Pty.start(program, REMEMBER_MODES + java(program) + COMPARE_MODES)) {
            session.awaitPrompt().type("/continue").await("left by CONTINUE");
            session.type("minx\177e").await("read mine 1", "modes restored");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"/kill 3", "System.exit(3)", "Runtime.getRuntime().halt(3)"})
    void restoresTheModesBeforeTheJvmIsGone(String line) {
        Program program = Program.of(Jdk.running(), folder, MAIN);
        try (Session session = Pty.start(program, REMEMBER_MODES + java(program) + COMPARE_MODES)) {
            session.awaitPrompt().type(line).await("modes restored");
        }
    }

    @Test
    void restoresTheModesOnSigterm() {
        Program program = Program.of(Jdk.running(), folder, MAIN);
        try (Session session = Pty.start(program, REMEMBER_MODES + java(program) + COMPARE_MODES)) {
            jvmOf(session.awaitPrompt()).destroy();
            session.await("modes restored");
        }
    }

    @Test
    void restoresTheModesAfterSigkill() {
        Program program = Program.of(Jdk.running(), folder, MAIN);
        try (Session session = Pty.start(program, REMEMBER_MODES + java(program) + "; read go" + COMPARE_MODES)) {
            jvmOf(session.awaitPrompt()).destroyForcibly();
            // The helper shell process that restores the terminal's modes turns bracketed paste off as its last action.
            session.awaitRaw("\033[?2004l\033[?1l\033>").type("").await("modes restored");
        }
    }

    @Test
    void takesAHangUpAsTheEndOfInput() throws Exception {
        Program program = Program.of(Jdk.running(), folder, MAIN);
        assertThat(program.process(List.of("mkfifo", "out")).start().waitFor()).isZero();
        try (Session output = Session.start(program.process(List.of("cat", "out")));
                Session terminal = Pty.start(program, "trap '' HUP; echo piped | " + java(program) + " >out 2>&1")) {
            ProcessHandle jvm = jvmOf(terminal.awaitPrompt());
            try {
                terminal.process().destroyForcibly();
                output.await("left by END_OF_INPUT", "read piped 1");
            } finally {
                jvm.destroyForcibly();
            }
        }
    }

    @OnEachJdk
    void leavesLoggingAndTheInterruptStatusToTheProgram(Jdk jdk) {
        Program program = Program.of(jdk, folder, """
                import java.util.logging.LogManager;

                public class Main {
                    public static class Manager extends LogManager {}

                    public static void main(String[] args) {
                        Thread.currentThread().interrupt();
                        io.rtdebug.RuntimeDebugger.run();
                        System.out.println("interrupted " + Thread.interrupted());
                        System.setProperty("java.util.logging.manager", "Main$Manager");
                        System.out.println("logging by " + LogManager.getLogManager().getClass().getName());
                    }
                }
                """);
        try (Session session = Pty.start(program, java(program))) {
            session.awaitPrompt().type("args.len" + Pty.TAB).await("==> 0");
            session.type("/continue").await("interrupted true", "logging by Main$Manager");
        }
    }

    @Test
    void withoutATerminalAutoUsesStdioAndTtyIsRefused() {
        Program program = Program.of(Jdk.running(), folder, MAIN);
        try (Session session = startInNewSession(program, "console=auto")) {
            session.type("/continue").type("rest").await("rtdebug> /continue", "read rest 1");
        }
        try (Session session = startInNewSession(program, "console=tty")) {
            session.await("error:", "controlling terminal", "console=stdio");
        }
    }

    private static Session startInNewSession(Program program, String options) {
        List<String> command = new ArrayList<>(List.of("setsid", "--wait"));
        command.addAll(program.command(options, "Main"));
        return Session.start(program.process(command));
    }

    private static String java(Program program) {
        return Pty.quote(program.command("", "Main"));
    }

    private static ProcessHandle jvmOf(Session session) {
        return session.process()
                .descendants()
                .filter(process -> process.info().command().orElse("").endsWith("/java"))
                .findFirst()
                .orElseThrow();
    }
}
