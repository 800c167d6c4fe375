package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.Shop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Installs a copy of this project in a throw-away repository, and uses it from another project. */
class MavenIT {
    private static final String POM = """
            <project>
              <modelVersion>4.0.0</modelVersion>
              <groupId>shop</groupId><artifactId>shop</artifactId><version>1</version>
              <properties><maven.compiler.release>17</maven.compiler.release></properties>
              <dependencies>%s</dependencies>
              <build><plugins>
                <plugin><artifactId>maven-resources-plugin</artifactId><version>3.3.1</version></plugin>
                <plugin><artifactId>maven-compiler-plugin</artifactId><version>3.14.1</version></plugin>
                <plugin><artifactId>maven-surefire-plugin</artifactId><version>3.5.4</version></plugin>
              </plugins></build>
            </project>
            """;
    private static final String DEPENDENCY =
            "<dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version></dependency>";

    @TempDir
    static Path shared;

    private static Path repository;
    private static Path installed;
    private static String version;

    @BeforeAll
    static void install() throws IOException {
        // Make symbolic links to the developer's downloaded artifacts, to avoid fetching them again. The "io" folder is
        // not linked, because this test installs its own io/rtdebug there.
        repository = Files.createDirectory(shared.resolve("repository"));
        try (Stream<Path> groups = Files.list(Maven.REPOSITORY)) {
            for (Path group : groups.filter(it -> !it.endsWith("io")).toList()) {
                Files.createSymbolicLink(repository.resolve(group.getFileName()), group);
            }
        }
        Path copy = shared.resolve("rtdebug");
        for (String part : List.of("pom.xml", "console", "agent", "editors", "integration-tests/pom.xml")) {
            Maven.copy(Path.of("..", part), copy.resolve(part));
        }
        Maven.build(copy, repository, "-pl", "agent", "-am", "-Dmaven.test.skip", "install");
        try (JarFile jar = new JarFile(Program.JAR.toFile())) {
            version = jar.getManifest().getMainAttributes().getValue("Implementation-Version");
        }
        installed = repository.resolve("io/rtdebug/rtdebug/" + version);
    }

    @AfterAll
    static void unlink() throws IOException {
        try (Stream<Path> groups = Files.list(repository)) {
            for (Path link : groups.filter(Files::isSymbolicLink).toList()) {
                Files.delete(link);
            }
        }
    }

    @Test
    void sourcesAndJavadocAreInstalled() throws IOException {
        assertThat(entries("sources")).contains("io/rtdebug/RuntimeDebugger.java", "io/rtdebug/console/Console.java");
        assertThat(entries("javadoc"))
                .filteredOn(it -> it.endsWith("/package-summary.html"))
                .containsExactlyInAnyOrder(
                        "io/rtdebug/package-summary.html",
                        "io/rtdebug/junit/package-summary.html",
                        "io/rtdebug/console/plugin/package-summary.html");
    }

    @OnEachJdk
    void aDependentProjectGetsOneJarAndStops(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = new Program(jdk, folder)
                .file("pom.xml", POM.formatted(DEPENDENCY.formatted("io.rtdebug", "rtdebug", version)))
                .file(
                        "src/main/java/Main.java",
                        Shop.SOURCE.replace("return total;", "io.rtdebug.RuntimeDebugger.run(); return total;"));
        Maven.build(
                folder,
                repository,
                "compile",
                "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath",
                "-Dmdep.outputFile=path.txt");
        String jar = Files.readString(folder.resolve("path.txt"));
        assertThat(jar)
                .isEqualTo(installed.resolve("rtdebug-" + version + ".jar").toString());
        List<String> command =
                List.of(jdk.tool("java"), "-javaagent:" + jar + "=console=stdio", "-cp", "target/classes", "Main");
        try (Session session = Session.start(program.process(command))) {
            Shop.mend(session);
        }
    }

    @OnEachJdk
    void surefireStopsOnTheTerminalAndKeepsItsChannel(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder)
                .file("pom.xml", POM.formatted(DEPENDENCY.formatted("org.junit.jupiter", "junit-jupiter", "5.14.4")))
                .file("src/main/java/Main.java", Shop.SOURCE)
                .file("src/test/java/MainTest.java", """
                        class MainTest {
                            @org.junit.jupiter.api.Test
                            void passesOnlyIfMended() {
                                org.junit.jupiter.api.Assertions.assertEquals(42, Main.total(2));
                            }
                        }
                        """);
        String agent = program.fill("-DargLine=\"-javaagent:" + Program.JAR + "=" + Shop.BREAK + "\"");
        List<String> command = Maven.command(Maven.REPOSITORY, "test", agent, "-Djvm=" + jdk.tool("java"));
        try (Session session =
                Pty.start(program, "MAVEN_OPTS=\"$MAVEN_OPTS -XX:TieredStopAtLevel=1\" " + Pty.quote(command))) {
            Shop.assign(session.await("Stopped at Main.java", "return total;")).type("continue");
            assertThat(session.awaitExit(0))
                    .contains("Tests run: 1, Failures: 0")
                    .doesNotContain("Corrupted");
        }
    }

    private static List<String> entries(String classifier) throws IOException {
        try (ZipFile jar = new ZipFile(installed
                .resolve("rtdebug-" + version + "-" + classifier + ".jar")
                .toFile())) {
            return jar.stream().map(ZipEntry::getName).toList();
        }
    }
}
