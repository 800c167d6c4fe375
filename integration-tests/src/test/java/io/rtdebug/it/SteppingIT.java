package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.rtdebug.it.support.Jars;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class SteppingIT {
    @OnEachJdk
    void aCallerThatC2HasCompiledShowsNoMadeUpValue(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, """
                public class Main {
                    record Point(int x) {}

                    static int leaf(int round) {
                        return Leaf.visit(round);
                    }

                    static int caller(int round) {
                        int dead = round + 7;
                        String name = "n" + (round & 1);
                        Point point = new Point(round + 1);
                        long kept = round * 3L;
                        int result = leaf(round + name.length() - 2 + dead - dead);
                        return result + (int) kept + point.x();
                    }

                    public static void main(String[] args) {
                        for (int round = 0; round <= 100_000; round++) {
                            caller(round);
                        }
                    }
                }

                class Leaf {
                    static int visit(int round) {
                        return round; // @here
                    }
                }
                """);
        String[] flags = {
            "-Xbatch",
            "-XX:-TieredCompilation",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=dontinline,Leaf::visit",
            "Main"
        };
        try (Session session = program.start("break=Main.java:{@here} if round == 100000", flags)) {
            session.type("/frame 2")
                    .type("/locals")
                    .await("dead ==> <unavailable>", "point ==> <unavailable>", "kept ==> 300000");
            session.type("dead + 1").await("error: dead is <unavailable>");
            session.type("kept = 1").await("error: cannot assign kept", "include=Main");
            assertThat(session.endInput().awaitExit(0)).doesNotContain("==> 0", "==> null");
        }
    }

    @OnEachJdk
    void stepsGoIntoALibraryJarAndSayWhereTheyCannotReturn(Jdk jdk, @TempDir Path folder) {
        new Program(jdk, folder.resolve("lib")).file("lib/Rates.java", """
                package lib;
                public class Rates {
                    public static int gross(int net) {
                        int tax = Tax.on(net);
                        return net + tax;
                    }
                }
                class Tax {
                    static int on(int net) {
                        return net / 5;
                    }
                }
                """).compile("-g");
        Program program = new Program(jdk, folder)
                .library(Jars.pack(folder.resolve("lib/classes"), folder.resolve("rates.jar")))
                .file("Main.java", """
                public class Main {
                    public static void main(String[] args) {
                        int first = lib.Rates.gross(100);
                        int second = lib.Rates.gross(200); // @second
                        System.out.println("sum " + (first + second));
                    }
                }
                """)
                .compile("-g");
        try (Session session = program.start("break=Tax.on if net == 100", "Main")) {
            session.type("finish")
                    .await(
                            "cannot stop in Rates.gross",
                            "include=lib.Rates",
                            "Stopped at Main.java:4",
                            "Tax.on returned ==> 20");
            session.type("step").await("Stopped at Rates.java:4");
            session.type("net = 500").type("next").await("Stopped at Rates.java:5");
            session.type("continue").await("sum 720").awaitExit(0);
        }
    }

    @OnEachJdk
    void theConsoleMovesBetweenVirtualThreadsAndStaysWithOneThatSteps(Jdk jdk, @TempDir Path folder) {
        assumeTrue(jdk.release() >= 21, "needs virtual threads");
        Program program = Program.of(jdk, folder, """
                public class Main {
                    static void work(int id) {
                        int cash = id * 100; // @here
                        System.out.println("till " + id + " has " + cash);
                    }

                    static Thread start(int id) {
                        return Thread.ofVirtual().name("till-" + id).start(() -> work(id));
                    }

                    public static void main(String[] args) throws Exception {
                        Thread first = start(1);
                        while (!new java.io.File("go").exists()) {
                            Thread.onSpinWait();
                        }
                        Thread second = start(2);
                        first.join();
                        second.join();
                    }
                }
                """);
        try (Session session = program.start("break=Main.java:{@here}", "Main")) {
            session.await("[thread till-1]").type("/shell touch go").await("[thread till-2 waits");
            session.type("threads").await("till-1", "stopped at", "till-2", "waiting at");
            session.type("thread 2").await("Stopped at Main.java:3 in Main.work [thread till-2]");
            session.type("next").await("Stopped at Main.java:4 in Main.work [thread till-2]");
            session.type("cash = 7").type("continue").await("[thread till-1]");
            assertThat(session.type("continue").awaitExit(0)).contains("till 2 has 7", "till 1 has 100");
        }
    }

    @OnEachJdk
    void probesComeOutWhenNothingNeedsThem(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, """
                public class Main {
                    static void work() {
                        System.out.println("work"); // @work
                    }

                    static void outer(int round) {
                        Other.visit(round);
                    }

                    public static void main(String[] args) {
                        work();
                        outer(1);
                        outer(2);
                    }
                }

                class Other {
                    static void visit(int round) {
                        System.out.println("round " + round); // @visit
                    }
                }
                """);
        try (Session session = program.start("break=Main.java:{@work},break=Main.java:{@visit}", "Main")) {
            session.type("step").type("step").type("step").await("in Main.outer");
            session.type("round = 5").await("round ==> 5").type("continue").await("in Other.visit");
            session.type("continue").await("round 5", "in Other.visit");
            session.type("up").type("round = 6").await("error: cannot assign round");
        }
    }
}
