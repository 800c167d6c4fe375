package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.rtdebug.it.support.Jars;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SourceFindingIT {
    private static final String TAX = """
            package shop;
            public class Tax {
                public static int on(int net) {
                    return net / 5; // à payer
                }
            }
            """;
    private static final String MAIN =
            "public class Main { public static void main(String[] args) { shop.Tax.on(5); } }";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "app/lib/tax-1.0-sources.jar",
                "user/.m2/repository/acme/tax/1.0/tax-1.0-sources.jar",
                "app/billing/tax/src/main/java"
            })
    void theSourceOfAJarIsFoundUnaided(String place, @TempDir Path folder) throws IOException {
        new Program(Jdk.running(), folder.resolve("x/build"))
                .file("shop/Tax.java", TAX)
                .file("classes/META-INF/maven/acme/tax/pom.properties", "groupId=acme\nartifactId=tax\nversion=1.0\n")
                .compile("-g");
        Path root = place.endsWith(".jar") ? folder.resolve("x/sources") : folder.resolve(place);
        Files.createDirectories(root.resolve("shop"));
        Files.writeString(root.resolve("shop/Tax.java"), TAX, StandardCharsets.ISO_8859_1);
        if (place.endsWith(".jar")) {
            Jars.pack(root, folder.resolve(place));
        }
        Jars.pack(folder.resolve("x/build/classes"), folder.resolve("app/lib/tax-1.0.jar"));
        Program program = new Program(Jdk.running(), folder.resolve("app"))
                .library(folder.resolve("app/lib/tax-1.0.jar"))
                .file("pom.xml", "")
                .file("Main.java", MAIN)
                .compile("-g");
        try (Session session = program.start("break=Tax.java:4", "-Duser.home=" + folder.resolve("user"), "Main")) {
            session.type("/modules tax").await("->    4          return net / 5; // à payer", "tax-1.0.jar 1.0");
            assertThat(session.endInput().awaitExit(0)).doesNotContain("newer");
        }
    }

    @Test
    void sourceThatIsNewerThanItsClassIsFlagged(@TempDir Path folder) {
        Program program = new Program(Jdk.running(), folder)
                .file("shop/Tax.java", TAX)
                .file("Main.java", MAIN)
                .compile("-g");
        assertThat(folder.resolve("classes/shop/Tax.class").toFile().setLastModified(1000))
                .isTrue();
        try (Session session = program.start("break=Tax.java:4", "Main")) {
            assertThat(session.endInput().awaitExit(0)).contains("newer than its class");
        }
    }

    @OnEachJdk
    void theJdksOwnSourceIsRead(Jdk jdk, @TempDir Path folder) {
        assumeTrue(Files.exists(jdk.home().resolve("lib/src.zip")), "this JDK comes without its source");
        try (Session session = new Program(jdk, folder)
                .file("shop/Tax.java", TAX)
                .file("Main.java", MAIN)
                .compile("-g")
                .start("break=Tax.on", "Main")) {
            session.type("/doc String.isBlank").await("boolean isBlank()", "white space");
            session.type("/list java.util.ArrayList.trimToSize").await("modCount++");
        }
    }
}
