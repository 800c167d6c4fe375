package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jars;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class LibraryExceptionIT {
    @OnEachJdk
    void stopsAtAThrowInAJarBeforeItsFinallyAndRetriesTheCaller(Jdk jdk, @TempDir Path folder) {
        new Program(jdk, folder.resolve("lib")).file("lib/Store.java", """
                package lib;
                public class Store {
                    public static int stock;

                    static RuntimeException shortBy(int missing) {
                        return new IllegalStateException("short by " + missing);
                    }

                    public static void take(int wanted) {
                        try {
                            if (wanted > stock) throw shortBy(wanted - stock);
                        } finally {
                            System.out.println("closed");
                        }
                    }
                }
                """).compile("-g");
        Program program = new Program(jdk, folder)
                .library(Jars.pack(folder.resolve("lib/classes"), folder.resolve("store.jar")))
                .file("Main.java", """
                public class Main {
                    static void order() {
                        lib.Store.take(3);
                    }

                    public static void main(String[] args) {
                        io.rtdebug.RuntimeDebugger.withRepl(() -> order());
                        System.out.println("ordered");
                    }
                }
                """)
                .compile("-g");
        try (Session session = program.start("", "Main")) {
            session.await("Stopped at Store.java:6", "short by 3")
                    .type("up")
                    .type("wanted")
                    .await("==> 3");
            assertThat(session.output()).doesNotContain("\nclosed");
            session.type("stock = 5").type("retry").await("error:", "include=lib.Store");
            session.type("up")
                    .type("retry")
                    .await("closed", "closed", "ordered")
                    .awaitExit(0);
        }
    }
}
