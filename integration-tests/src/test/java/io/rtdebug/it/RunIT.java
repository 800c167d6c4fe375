package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Installed;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** Tests {@code rtdebug run java}. The rarer cases and the build tools are tested in the package {@code real}. */
class RunIT {
    @OnEachJdk
    void aSourceFileStopsAndKeepsItsInputItsOptionsAndItsStatus(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder).file("Foo.java", """
                public class Foo {
                    public static void main(String[] args) {
                        int status = 0;
                        io.rtdebug.RuntimeDebugger.run();
                        System.out.println(java.util.List.of(args) + " " + System.getProperty("mine"));
                        System.out.println("read " + System.console().readLine("name? "));
                        System.exit(status);
                    }
                }
                """);
        try (Session session = Installed.shell(
                jdk, program, "JAVA_TOOL_OPTIONS='-Dmine=\"a b\"' rtdebug run java Foo.java @x -- --break '' 'y z'")) {
            session.await("Stopped at Foo.java:4")
                    .awaitPrompt()
                    .press("statu" + Pty.TAB)
                    .await("status");
            session.type("= 7").await("status ==> 7").awaitPrompt().type("continue");
            session.await("[@x, --, --break, , y z] a b", "name? ").type("Ann").await("read Ann");
            assertThat(session.awaitExit(7)).doesNotContain("nothing stopped");
        }
        assertThat(folder.resolve("home/sockets")).isEmptyDirectory();
    }
}
