package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests attaching to a JVM that is already running. Each test attaches only to the JVM that it has started. */
class AttachIT {
    private static final String SERVER = """
            import java.util.*;

            public class Main {
                static int served;

                static String serve(String request) {
                    int size = request.length();
                    return request + " has " + size; // @here
                }

                public static void main(String[] args) {
                    System.out.println("up");
                    for (Scanner in = new Scanner(System.in); in.hasNextLine(); served++) {
                        System.out.println(serve(in.nextLine()));
                    }
                }
            }
            """;

    private static final String SPIN = "{ System.out.println(\"spinning\"); while (true) {} }";

    private static List<String> tool(Jdk jdk, String... arguments) {
        return Stream.concat(Stream.of(jdk.tool("java"), "-jar", Program.JAR.toString()), Arrays.stream(arguments))
                .toList();
    }

    private static Session attach(Jdk jdk, Program program, Session server) {
        return Session.start(program.process(
                tool(jdk, "attach", String.valueOf(server.process().pid()))));
    }

    private static Session plainServer(Jdk jdk, Program program) {
        return Session.start(program.process(List.of(jdk.tool("java"), "-cp", "classes", "Main")))
                .await("up");
    }

    @OnEachJdk
    void aHitTakesOverThePromptAndAKilledClientLeavesNothingBehind(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, SERVER);
        try (Session server = plainServer(jdk, program)) {
            try (Session client = attach(jdk, program, server)) {
                client.type("Main.served")
                        .await("==> 0")
                        .type(program.fill("break Main.java:{@here}"))
                        .await("1  break");
                try (Session second = attach(jdk, program, server)) {
                    assertThat(second.awaitExit(2)).contains("another client");
                }
                server.type("oak");
                client.await("Stopped at Main.java:8")
                        .type("size = 99")
                        .await("size ==> 99")
                        .type("continue");
                server.await("oak has 99").type("elm");
                client.await("Stopped at").type(SPIN);
                server.await("spinning");
            }
            server.await("elm has 3").type("birch").await("birch has 5");
            try (Session again = attach(jdk, program, server)) {
                assertThat(again.type("breakpoints").endInput().awaitExit(0)).contains("(none set)");
            }
            assertThat(server.endInput().awaitExit(0)).doesNotContain("rtdebug>", "error");
        }
        assertThat(folder.resolve("home/sockets")).isEmptyDirectory();
    }

    @OnEachJdk
    void aStopWaitsForTheCommandThatItPrints(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, SERVER);
        try (Session server =
                Session.start(program.process(program.command("console=socket,break=Main.java:{@here}", "Main")))) {
            server.type("oak")
                    .await("waits at Main.java:8", "attach " + server.process().pid() + "\n");
            try (Session ps = Session.start(program.process(tool(jdk, "ps")))) {
                assertThat(ps.awaitExit(0)).containsPattern(server.process().pid() + " +waiting at Main.java:8 +Main");
            }
            String command = server.output()
                    .lines()
                    .filter(it -> it.contains(" attach "))
                    .findFirst()
                    .orElseThrow();
            try (Session client = Pty.start(program, command)) {
                client.await("Stopped at Main.java:8", "[Main.serve main] rtdebug> ")
                        .press("request.toUpp" + Pty.TAB)
                        .await("toUpperCase(");
                client.type(")").await("==> \"OAK\"").awaitRaw("\033[32m").awaitPrompt();
                client.type(SPIN);
                server.await("spinning");
                client.press(Pty.CTRL_C).type("size = 7").await("size ==> 7").awaitPrompt();
                client.press(Pty.CTRL_D).awaitPrompt().press("Main.served");
                server.await("oak has 7").type("elm");
                client.await("Stopped at", "[Main.serve main] ")
                        .type("")
                        .await("==> 1")
                        .awaitPrompt();
                client.type("quit").awaitExit(0);
            }
            assertThat(server.await("elm has 3").endInput().awaitExit(0)).doesNotContain("WARNING");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"socket", "stdio"})
    void aStopThatNobodyAnswersResumes(String console, @TempDir Path folder) {
        Program program = Program.of(Jdk.running(), folder, SERVER);
        try (Session server = Session.start(
                program.process(program.command("timeout=200ms,break=Main.main,console=" + console, "Main")))) {
            server.await("nobody answered", "up");
        }
    }

    @Test
    void aProcessThatIsNoJvmIsLeftAlone(@TempDir Path folder) {
        Program program = new Program(Jdk.running(), folder);
        try (Session cat = Session.start(program.process(List.of("cat")));
                Session client = attach(Jdk.running(), program, cat)) {
            assertThat(client.awaitExit(2)).contains("is not a JVM");
            cat.type("still here").await("still here");
        }
    }

    @Test
    void anotherUserIsRefusedByTheFolderAndThenByTheAgent(@TempDir Path folder) throws IOException {
        assumeTrue(
                System.getProperty("user.name").equals("root") && Files.exists(Path.of("/usr/bin/setpriv")),
                "needs root, to be someone else");
        Program program = new Program(Jdk.running(), folder)
                .file("Main.java", SERVER)
                .file("Knock.java", """
                import java.net.UnixDomainSocketAddress;
                import java.nio.channels.*;

                public class Knock {
                    public static void main(String[] args) throws Exception {
                        System.out.write(Channels.newInputStream(SocketChannel.open(UnixDomainSocketAddress.of(args[0]))).readAllBytes());
                        System.out.flush();
                    }
                }
                """)
                .compile("-g");
        try (Session server = Session.start(program.process(program.command("console=socket", "Main")))
                .await("up")) {
            Path socket = folder.resolve("home/sockets/" + server.process().pid() + ".sock");
            List<String> knock = List.of(
                    "setpriv",
                    "--reuid=65534",
                    "--regid=65534",
                    "--clear-groups",
                    Jdk.running().tool("java"),
                    "-cp",
                    "classes",
                    "Knock",
                    socket.toString());
            openToAll(
                    folder,
                    folder.resolve("home"),
                    folder.resolve("classes"),
                    folder.resolve("classes/Knock.class"),
                    socket);
            try (Session other = Session.start(program.process(knock))) {
                assertThat(other.awaitExit(1)).contains("Permission denied");
            }
            openToAll(socket.getParent());
            try (Session other = Session.start(program.process(knock))) {
                assertThat(other.awaitExit(0)).contains("belongs to another user");
            }
        }
    }

    private static void openToAll(Path... paths) throws IOException {
        for (Path path : paths) {
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwxrwxrwx"));
        }
    }
}
