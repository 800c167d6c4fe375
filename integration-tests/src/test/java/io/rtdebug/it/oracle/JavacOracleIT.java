package io.rtdebug.it.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;

/** Checks that an expression gives the same result at the console as when javac compiles it at the same line. */
class JavacOracleIT {
    private static final long SEED = Long.getLong("rtdebug.seed", 20_260_101L);
    private static final int COUNT = Integer.getInteger("rtdebug.expressions", 200);

    @OnEachJdk
    void generatedExpressionsGiveTheSameValueOrException(Jdk jdk, @TempDir Path folder) {
        ExpressionGenerator generator = new ExpressionGenerator(SEED);
        List<String> calls = IntStream.range(0, COUNT)
                .mapToObj(n -> "show(" + n + ", () -> " + generator.next() + ");")
                .toList();
        Program program = new Program(jdk, folder)
                .withQuickJit()
                .file("Main.java", ExpressionGenerator.PROGRAM.formatted(String.join("\n", calls)))
                .compile("-g", "-nowarn");
        try (Session session = program.start("break=Main.java:{@here}", "Main")) {
            calls.forEach(session::type);
            String output = session.type("/continue").awaitExit(0);
            int stop = output.indexOf("Stopped at");
            List<String> compiled = outcomes(output.substring(0, stop));
            List<String> typed = outcomes(output.substring(stop));
            assertThat(compiled).hasSize(COUNT);
            assertThat(output.substring(stop)
                            .lines()
                            .filter(it -> it.startsWith("error:") || it.startsWith("exception:")))
                    .as(output)
                    .isEmpty();
            for (int n = 0; n < COUNT; n++) {
                assertThat(typed.get(n)).as("seed %d: %s", SEED, calls.get(n)).isEqualTo(compiled.get(n));
            }
        }
    }

    private static List<String> outcomes(String output) {
        return output.lines().filter(line -> line.startsWith("#")).toList();
    }
}
