package io.rtdebug.it.real;

import io.rtdebug.it.support.Installed;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** Tests inspecting programs that hang or spin, both by attaching and on a terminal. */
class SeeingIT {
    private static final String DEADLOCK = """
            import java.util.concurrent.*;

            public class Main {
                static final Object NORTH = new Object(), SOUTH = new Object();
                static volatile long laps;

                static void cross(Object from, Object to, Phaser both) {
                    synchronized (from) {
                        both.arriveAndAwaitAdvance();
                        synchronized (to) {
                            System.out.println("crossed");
                        }
                    }
                }

                public static void main(String[] args) throws Exception {
                    Phaser both = new Phaser(2);
                    Thread up = new Thread(() -> cross(SOUTH, NORTH, both), "up");
                    Thread down = new Thread(() -> cross(NORTH, SOUTH, both), "down");
                    up.start();
                    down.start();
                    while (up.getState() != Thread.State.BLOCKED || down.getState() != Thread.State.BLOCKED) {
                        Thread.yield();
                    }
                    System.out.println("stuck");
                    new java.io.FileInputStream(args[0]).read();
                    while (true) {
                        laps++;
                        if (laps == 1) {
                            System.out.println("spinning");
                        }
                    }
                }
            }
            """;

    @OnEachJdk
    void aDeadlockInAJvmWithNoAgentIsDiagnosedThroughAttach(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, DEADLOCK);
        try (Session target = Session.start(
                                program.process(List.of(jdk.tool("java"), "-cp", "classes", "Main", "/dev/stdin")))
                        .await("stuck");
                Session client = Session.start(program.process(List.of(
                        jdk.tool("java"),
                        "-jar",
                        Program.JAR.toString(),
                        "attach",
                        String.valueOf(target.process().pid()))))) {
            client.type("threads")
                    .await("BLOCKED in Main.cross(Main.java:", "waits for the monitor of", "held by up (deadlock)");
            client.await("deadlock: down waits for up, which waits for down");
            client.type("where up").await("0  Main.cross(Main.java:", "Thread.run");
            client.type("pause up").await("thread up cannot be paused, as it will never move");
            // Check that inspecting the threads has retransformed no class. If it had, the running stack frames would
            // have lost their file names.
            client.type(
                    "Thread.getAllStackTraces().values().stream().flatMap(Arrays::stream).filter(it -> it.getMethodName().equals(\"cross\")).map(it -> it.getFileName()).toList()");
            client.await("==> [\"Main.java\", \"Main.java\"]");
            target.type("").await("spinning");
            client.type("pause main")
                    .await("thread main cannot be paused in Main.main", "start the JVM with -javaagent:");
        }
    }

    @OnEachJdk
    void underRunAKeyGivesAPromptWhetherTheProgramIsStuckOrSpins(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = Program.of(jdk, folder, DEADLOCK);
        try (Session session = Installed.shell(
                jdk, program, "mkfifo go; exec rtdebug run sh -c 'java -cp classes Main go; echo over'")) {
            session.await("rtdebug: Ctrl-Z pauses the program", "stuck")
                    .press(Pty.CTRL_Z)
                    .await("No thread is running your code")
                    .awaitPrompt();
            session.type("threads").await("deadlock: down waits for up").awaitPrompt();
            session.type("where main").await("... frames ", "Main.main").awaitPrompt();
            session.type("where main all")
                    .await("FileInputStream.<init>", "Main.main")
                    .awaitPrompt();
            // The program stays blocked until the test writes to the named pipe "go".
            session.type("continue").await("the program goes on");
            Files.writeString(folder.resolve("go"), "x");
            session.await("spinning")
                    .press(Pty.CTRL_Z)
                    .await("in Main.main [thread main]")
                    .awaitPrompt();
            session.type("laps != 0")
                    .await("==> true")
                    .awaitPrompt()
                    .type("kill")
                    .await("over");
        }
    }
}
