package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests the project in {@code example}, which is a newcomer's first sight of the console. The example's breakpoint is a
 * bare line number, so an edit to the example's source can leave it on the wrong line.
 */
class ExampleIT {
    private static final Path EXAMPLE = Path.of("../example");

    @OnEachJdk
    void stopsWhereTheBugCanBeFoundAndMadeGood(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program =
                new Program(jdk, folder).file("rtdebug.conf", Files.readString(EXAMPLE.resolve("checkout.conf")));
        try (Stream<Path> files = Files.walk(EXAMPLE.resolve("src/main"))) {
            for (Path source : files.filter(Files::isRegularFile).toList()) {
                program.file(EXAMPLE.relativize(source).toString(), Files.readString(source));
            }
        }
        try (Session session = program.compile("-g").start("", "shop.Checkout")) {
            session.await("in Invoice.total", "->", "return subtotal - discount;");
            session.type("items.stream().filter(i -> i.quantity() >= 10 && discountOn(i) == 0).toList()")
                    .await("==> ", "notebook");
            String help = session.awaitPrompt()
                    .forgetOutput()
                    .type("help")
                    .await("'help all'")
                    .awaitPrompt()
                    .output();
            assertThat(help.lines())
                    .hasSizeBetween(12, 23)
                    .allSatisfy(line -> assertThat(line).hasSizeLessThanOrEqualTo(80));
            assertThat(help).contains("rerun", "continue").doesNotContain("tbreak");
            session.type("help all").await("tbreak");
            session.type("discount += 900").await("==> 1400");
            session.type("continue").await("Quoted 104.00, charged 104.00").awaitExit(0);
        }
    }
}
