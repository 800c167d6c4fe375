package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.eclipse.jdt.core.compiler.batch.BatchCompiler;
import org.junit.jupiter.api.io.TempDir;

/** Tests debugging classes from the Eclipse compiler, which Eclipse and VS Code build with. */
class EclipseCompilerIT {
    private static final String MAIN = """
            import java.util.function.IntSupplier;

            public class Main {
                int field = 100;

                IntSupplier sum(long wide, String text) {
                    return () -> {
                        int own = 1;
                        return (int) wide + text.length() + own + field; // @sum
                    };
                }

                public static void main(String[] args) {
                    System.out.println("sum " + new Main().sum(20, "abc").getAsInt());
                }
            }
            """;

    @OnEachJdk
    void namesTheCapturesOfALambda(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder).file("Main.java", MAIN);
        String[] arguments = {
            "-g",
            "-17",
            "-d",
            folder.resolve("classes").toString(),
            folder.resolve("Main.java").toString()
        };
        StringWriter errors = new StringWriter();
        assertThat(BatchCompiler.compile(arguments, new PrintWriter(errors), new PrintWriter(errors), null))
                .as("%s", errors)
                .isTrue();
        try (Session session = program.start("break=Main.java:{@sum}", "Main")) {
            session.type("text + wide + own + field").await("==> \"abc201100\"");
            session.type("wide = 30").type("continue").await("sum 134");
            assertThat(session.awaitExit(0)).doesNotContain("error:");
        }
    }
}
