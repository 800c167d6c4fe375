package io.rtdebug.it;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.Shop;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** Checks that the debugger neither leaves a program's threads stuck nor keeps the program alive. */
class HarmlessIT {
    @OnEachJdk
    void twoHundredThreadsEachGetTheirStop(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, """
                import java.util.concurrent.*;

                public class Main {
                    static final Phaser START = new Phaser(200);
                    static final BlockingQueue<Integer> RESULTS = new LinkedBlockingQueue<>();

                    static void work(int id) {
                        START.arriveAndAwaitAdvance();
                        int result = 0;
                        RESULTS.add(result); // @stop
                    }

                    public static void main(String[] args) throws Exception {
                        for (int i = 1; i <= 200; i++) {
                            int id = i;
                            new Thread(() -> work(id)).start();
                        }
                        int sum = 0;
                        for (int i = 1; i <= 200; i++) {
                            sum += RESULTS.take();
                        }
                        System.out.println("sum " + sum);
                    }
                }
                """);
        try (Session session = program.start(Shop.BREAK, "-XX:TieredStopAtLevel=1", "Main")) {
            for (int stop = 0; stop < 200; stop++) {
                session.await("Stopped at")
                        .type("result = id")
                        .await("result ==> ")
                        .type("continue");
            }
            session.await("sum 20100").awaitExit(0);
        }
    }

    @OnEachJdk
    void sigtermDuringAStopRunsTheHooks(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(
                jdk,
                folder,
                Shop.startingWith(
                        "Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println(\"hook ran\")));"));
        try (Session session = program.start(Shop.BREAK, "Main")) {
            Shop.assign(session).process().destroy();
            session.await("hook ran").awaitExit(143);
        }
    }

    @OnEachJdk
    void sigtermEndsAJvmWhoseHookReachesTheBreakpoint(Jdk jdk, @TempDir Path folder) {
        terminate(jdk, folder, "System.out.println(\"hook \" + total(5));", "hook 15");
    }

    @OnEachJdk
    void sigtermEndsAJvmWhoseHookWaitsForThePausedThread(Jdk jdk, @TempDir Path folder) {
        terminate(
                jdk,
                folder,
                "try { main.join(); System.out.println(\"joined\"); } catch (InterruptedException e) {}",
                "joined");
    }

    private static void terminate(Jdk jdk, Path folder, String hook, String expected) {
        String start = "Thread main = Thread.currentThread(); Runtime.getRuntime().addShutdownHook(new Thread(() -> { "
                + hook + " }));";
        try (Session session = Program.of(jdk, folder, Shop.startingWith(start)).start(Shop.BREAK, "Main")) {
            session.awaitPrompt().process().destroy();
            session.await(expected).awaitExit(143);
        }
    }

    @OnEachJdk
    void theDebuggerStartsOnlyDaemonThreads(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, Shop.SOURCE);
        try (Session session = Pty.start(program, Pty.quote(program.command("timeout=600s," + Shop.BREAK, "Main")))) {
            Shop.assign(session)
                    .type("Thread.getAllStackTraces().keySet().stream().filter(t -> !t.isDaemon()).count()")
                    .await("==> 1\n");
            session.awaitPrompt().type("continue").await("total 42").awaitExit(0);
        }
    }
}
