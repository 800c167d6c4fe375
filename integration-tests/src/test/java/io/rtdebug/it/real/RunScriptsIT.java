package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Installed;
import io.rtdebug.it.support.Jars;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.Shop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests {@code rtdebug run} with scripts that start one JVM or several. */
class RunScriptsIT {
    private static final String SLEEPER = """
            public class Main {
                public static void main(String[] args) throws Exception {
                    System.out.println("pid " + ProcessHandle.current().pid() + " is up");
                    if (args.length > 0) {
                        System.out.println(args[0]); // @stop
                    }
                    new java.util.concurrent.CountDownLatch(1).await();
                }
            }
            """;

    @OnEachJdk
    void anUncaughtExceptionStopsInAJarAndInAModule(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder)
                .file("module-info.java", "module shop {}")
                .file("shop/Main.java", """
                package shop;

                public class Main {
                    public static void main(String[] args) {
                        int count = args.length;
                        System.out.println(12 / count);
                    }
                }
                """)
                .compile("-g", "--release", "17"); // The jar tool of 17 cannot read a newer module-info.
        Jars.pack(folder.resolve("classes"), folder.resolve("out/shop.jar"), "shop.Main");
        program.file("both.sh", "cd out && java -jar shop.jar; java -p shop.jar -m shop/shop.Main");
        try (Session session = Installed.shell(jdk, program, "rtdebug run sh both.sh")) {
            for (int jvm = 0; jvm < 2; jvm++) {
                session.await("Stopped at Main.java:6", "exception: java.lang.ArithmeticException")
                        .awaitPrompt();
                session.type("count + 5")
                        .await("==> 5")
                        .awaitPrompt()
                        .type("continue")
                        .await("Exception in thread \"main\"");
            }
            session.awaitExit(1);
        }
    }

    @OnEachJdk
    void jvmsTakeTurnsAndQuitEndsTheStopsOfAll(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, Shop.SOURCE)
                .file(".rtdebugrc", "int answer = 42")
                .file("sub/three.sh", """
                cd sub
                for i in 1 2 3; do java -cp ../classes Main & done
                wait
                """);
        program.file("rtdebug.conf", program.fill("Main.java:{@stop}"));
        try (Session session = Installed.shell(jdk, program, "rtdebug run sh sub/three.sh")) {
            session.await("waits at Main.java", "waits at Main.java")
                    .type("total = answer")
                    .await("total ==> 42");
            session.awaitPrompt()
                    .type("next")
                    .await("Stopped at Main.java", "System.out")
                    .awaitPrompt()
                    .type("total")
                    .await("total ==> 42");
            session.awaitPrompt()
                    .type("continue")
                    .await("total 42", "[now in another JVM", "Stopped at Main.java")
                    .awaitPrompt()
                    .type("quit");
            String output = session.awaitExit(0);
            assertThat(output.split("Stopped at", -1)).as(output).hasSize(4);
            assertThat(output.split("total 6\n", -1)).as(output).hasSize(3);
        }
    }

    @Test
    void theLastLineSaysWhyNothingStopped(@TempDir Path folder) {
        Program program = Program.of(Jdk.running(), folder, Shop.SOURCE);
        try (Session session = Installed.shell(Jdk.running(), program, """
                rtdebug run javac -d other Main.java
                rtdebug run java -cp classes Main
                rtdebug run --break Mian.java:3 java -cp classes Main
                rtdebug run --break 'Main.total if count > 5' java -cp classes Main
                RTDEBUG_DISABLE=1 rtdebug run --break Main.total java -cp classes Main
                rtdebug run --option timeout=1s --break Main.total java -cp classes Main
                rtdebug run echo "$(printf '\\351')"
                rtdebug run no-such-tool; echo "status $?"
                rtdebug run --option consoel=tty java; echo "status $?"
                """)) {
            session.await(
                    "rtdebug: nothing stopped: no JVM took the agent",
                    "total 6\nrtdebug: nothing stopped: no test failed, and no exception ended a thread",
                    "total 6\nrtdebug: nothing stopped: breakpoint 1 at Mian.java:3 never bound: no such class",
                    "total 6\nrtdebug: nothing stopped: no breakpoint was reached",
                    "total 6\nrtdebug: nothing stopped: stops are turned off",
                    "Stopped at Main.java",
                    "nobody answered in time",
                    "total 6\nerror: ",
                    "is not text in this locale",
                    "error: 'no-such-tool' was not found",
                    "status 127",
                    "error: --option: unknown option 'consoel'; did you mean 'console'?",
                    "status 2");
        }
    }

    @OnEachJdk
    void ctrlCLeavesNoProcess(Jdk jdk, @TempDir Path folder) {
        // A shell starts its background jobs with Ctrl-C ignored.
        Program program =
                Program.of(jdk, folder, SLEEPER).file("two.sh", "java -cp classes Main &\njava -cp classes Main\n");
        try (Session session =
                Installed.shell(jdk, program, "trap : INT; rtdebug run sh two.sh; echo \"status $?\"; read line")) {
            List<ProcessHandle> jvms = jvmsOf(session.await("is up", "is up"));
            session.press(Pty.CTRL_C).await("status 130");
            assertThat(jvms).hasSize(2).noneMatch(RunScriptsIT::isRunning);
        }
    }

    @OnEachJdk
    void sigtermAtAStopLeavesNoProcessAndTheTerminalAsItWas(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, SLEEPER).file("one.sh", "java -cp classes Main stop; echo more");
        try (Session session = Installed.shell(
                jdk,
                program,
                program.fill("before=$(stty -g); rtdebug run --break Main.java:{@stop} sh one.sh;"
                        + " echo \"status $?\"; [ \"$before\" = \"$(stty -g)\" ] && echo same modes; read line"))) {
            ProcessHandle jvm = jvmsOf(session.awaitPrompt()).get(0);
            ProcessHandle script = jvm.parent().orElseThrow();
            script.parent().orElseThrow().destroy();
            session.await("status 143", "same modes");
            assertThat(List.of(jvm, script)).noneMatch(RunScriptsIT::isRunning);
        }
    }

    @Test
    void aScriptCleansUpAfterASignalAndKeepsItsStatus(@TempDir Path folder) {
        Program program = Program.of(Jdk.running(), folder, SLEEPER).file("tidy.sh", """
            trap 'java -cp classes Main & echo cleaning; sh -c "read answer </dev/tty" && echo cleaned; exit 3' INT TERM
            java -cp classes Main &
            wait
            """);
        try (Session session = Installed.shell(
                Jdk.running(),
                program,
                "trap : INT; for i in 1 2; do rtdebug run sh tidy.sh; echo \"status $?\"; done; read line")) {
            session.await("is up").press(Pty.CTRL_C).await("cleaning", "is up");
            List<ProcessHandle> jvms = jvmsOf(session);
            session.type("").await("cleaned", "status 3");
            assertThat(jvms).hasSize(2).noneMatch(RunScriptsIT::isRunning);
            jvmsOf(session.forgetOutput().await("is up"))
                    .get(0)
                    .parent()
                    .flatMap(ProcessHandle::parent)
                    .orElseThrow()
                    .destroy();
            session.await("cleaning", "is up").type("").await("cleaned", "status 3");
        }
    }

    @OnEachJdk
    void aThreadThatWaitsForInputGetsNoneOfThePromptsKeys(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, """
            public class Main {
                public static void main(String[] args) throws Exception {
                    Thread reader = new Thread(() -> System.out.println("read [" + new java.util.Scanner(System.in).nextLine() + "]"));
                    reader.start();
                    while (!java.util.Arrays.toString(reader.getStackTrace()).contains("BufferedInputStream.read")) {
                        Thread.onSpinWait();
                    }
                    System.out.println("going on"); // @stop
                }
            }
            """);
        try (Session session = Installed.shell(
                jdk, program, program.fill("rtdebug run --break Main.java:{@stop} java -cp classes Main"))) {
            session.awaitPrompt();
            for (String key : "1+23456789".split("")) {
                session.press(key).await(key);
            }
            session.type("")
                    .await("==> 23456790")
                    .awaitPrompt()
                    .type("continue")
                    .await("going on");
            session.type("mine").await("read [mine]").awaitExit(0);
        }
    }

    @Test
    void aProgramGoesOnIfRunIsKilled(@TempDir Path folder) {
        Program program = Program.of(Jdk.running(), folder, SLEEPER);
        try (Session session = Installed.shell(
                Jdk.running(),
                program,
                program.fill("rtdebug run --break Main.java:{@stop} java -cp classes Main gone-on; read line"))) {
            ProcessHandle jvm = jvmsOf(session.awaitPrompt()).get(0);
            try {
                jvm.parent().orElseThrow().destroyForcibly();
                session.await("gone-on\n");
            } finally {
                jvm.destroyForcibly();
            }
        }
    }

    /** No JVM that is too old for rtdebug is available, so another agent runs first and fakes an old Java version. */
    @Test
    void anOldJvmRunsOnWithANotice(@TempDir Path folder) throws IOException {
        Program program = new Program(Jdk.running(), folder)
                .file("Main.java", Shop.SOURCE)
                .file("manifest", "Premain-Class: Older\n")
                .file("Older.java", """
                public class Older {
                    public static void premain(String options) {
                        System.setProperty("java.specification.version", "1.8");
                    }
                }
                """)
                .compile("-g");
        Jars.run(
                "cfm",
                folder.resolve("older.jar").toString(),
                folder.resolve("manifest").toString());
        try (Session session = Installed.shell(
                Jdk.running(),
                program,
                "JAVA_TOOL_OPTIONS=-javaagent:older.jar rtdebug run --break Main.total java -cp classes Main")) {
            session.await(
                            "rtdebug: this JVM is Java 8 and the agent needs 17",
                            "total 6",
                            "nothing stopped: a JVM was Java 8")
                    .awaitExit(0);
        }
        try (JarFile jar = new JarFile(Program.JAR.toFile())) {
            for (String entry : List.of("Premain-Class", "Main-Class", "Launcher-Agent-Class")) {
                String name =
                        jar.getManifest().getMainAttributes().getValue(entry).replace('.', '/') + ".class";
                assertThat(jar.getInputStream(jar.getEntry(name)).readAllBytes()[7])
                        .as("the class version of " + name)
                        .isEqualTo((byte) 52);
            }
        }
    }

    @Test
    void theShellCompletesCommandsAndFlags(@TempDir Path folder) {
        Program program = new Program(Jdk.running(), folder).file("rc", "source <(rtdebug completion); PS1='ready> '");
        try (Session session = Installed.shell(Jdk.running(), program, "bash --rcfile rc -i")) {
            session.await("ready> ")
                    .press("rtdebug ru" + Pty.TAB)
                    .await("run ")
                    .press("--ca" + Pty.TAB)
                    .await("tch ")
                    .press("un" + Pty.TAB)
                    .await("caught");
        }
    }

    private static List<ProcessHandle> jvmsOf(Session session) {
        return Pattern.compile("pid (\\d+) is up")
                .matcher(session.output())
                .results()
                .map(it -> ProcessHandle.of(Long.parseLong(it.group(1))).orElseThrow())
                .toList();
    }

    /** Returns whether the process is running. A zombie, which has ended but has not been reaped, does not count. */
    static boolean isRunning(ProcessHandle process) {
        return process.isAlive() && process.info().command().isPresent();
    }
}
