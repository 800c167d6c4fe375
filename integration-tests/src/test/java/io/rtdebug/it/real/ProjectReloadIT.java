package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** {@code reload} in projects that need more than their class path to compile. */
class ProjectReloadIT {
    private static final String GRADLE = """
            plugins { id 'java' }
            ext { lombokVersion = '1.18.42' }
            dependencies {
                compileOnly "org.projectlombok:lombok:$lombokVersion"
                compileOnly libs.mapstruct
                annotationProcessor "org.projectlombok:lombok:${lombokVersion}"
                annotationProcessor group: 'org.projectlombok', name: 'lombok-mapstruct-binding', version: '0.2.0'
                annotationProcessor(libs.mapstruct.processor) // the generator
            }
            """;

    private static final String CATALOG = """
            [versions]
            mapstruct = "1.6.3"
            [libraries]
            mapstruct = { module = "org.mapstruct:mapstruct", version.ref = "mapstruct" }
            mapstruct-processor = { group = "org.mapstruct", name = "mapstruct-processor", version.ref = "mapstruct" }
            """;

    @OnEachJdk
    void runsLombokAndMapStructAsThePomSays(Jdk jdk, @TempDir Path folder) throws IOException {
        copy("processors", folder, "pom.xml", "pom.xml");
        mend(jdk, folder, "target/classes", "target/generated-sources/annotations");
    }

    /** Maven has built the classes, and they lie where Gradle would have put them. */
    @OnEachJdk
    void runsThemAsAGradleScriptSays(Jdk jdk, @TempDir Path folder) throws IOException {
        new Program(jdk, folder).file("build.gradle", GRADLE).file("gradle/libs.versions.toml", CATALOG);
        mend(jdk, folder, "build/classes/java/main", "build/generated/sources/annotationProcessor/java/main");
    }

    private static void mend(Jdk jdk, Path folder, String classes, String generated) throws IOException {
        copy("processors", folder, "src", "src");
        copy("processors", folder, "target/classes", classes);
        copy("processors", folder, "target/generated-sources/annotations", generated);
        Program program = new Program(jdk, folder).library(folder.resolve(classes));
        String options =
                Applications.marks("processors/src/main/java/shop/Till.java").fill("break=Till.java:{@stop}");

        try (Session session = program.start(options, "-Dmaven.repo.local=" + Maven.REPOSITORY, "shop.Till")) {
            session.await("before Label(name=pen)").awaitPrompt();
            edit(
                    folder.resolve("src/main/java/shop/Item.java"),
                    "private String",
                    "private int cents = 120; private String");
            edit(folder.resolve("src/main/java/shop/Label.java"), "String name;", "String name; int cents;");
            session.type("reload")
                    .await("reloaded Item.java", "reloaded Label.java", "reloaded LabelsImpl.java")
                    .type("item.setCents(item.getCents() + 5)")
                    .type("continue")
                    .await("after Label(name=pen, cents=125)", "parameter name")
                    .awaitExit(0);
        }
    }

    @OnEachJdk
    void takesAClassFromAJarWhoseSourceIsFound(Jdk jdk, @TempDir Path folder) throws IOException {
        Program library = new Program(jdk, folder.resolve("library"))
                .file(
                        "src/tax/Rates.java",
                        "package tax; public class Rates { public static int percent() { return 7; } }")
                .compile("-g");
        try (Session jar =
                Session.start(library.process(List.of(jdk.tool("jar"), "cf", "../rates.jar", "-C", "classes", ".")))) {
            jar.awaitExit(0);
        }
        Program program = new Program(jdk, folder.resolve("program"))
                .library(folder.resolve("rates.jar"))
                .file("Main.java", """
                public class Main {
                    public static void main(String[] args) {
                        tax.Rates.percent();
                        System.out.println("percent " + tax.Rates.percent()); // @here
                    }
                }
                """)
                .compile("-g");

        try (Session session = program.start("break=Main.java:{@here},sources=../library/src", "Main")) {
            session.awaitPrompt();
            edit(
                    folder.resolve("library/src/tax/Rates.java"),
                    "return 7; }",
                    "return full(); } static int full() { return 19; }");
            session.type("reload")
                    .await("reloaded Rates.java")
                    .type("continue")
                    .await("percent 19")
                    .awaitExit(0);
        }
    }

    private static void copy(String application, Path folder, String from, String to) throws IOException {
        Maven.copy(Applications.file(application + "/" + from), folder.resolve(to));
    }

    private static void edit(Path file, String from, String to) throws IOException {
        assertThat(file).content().contains(from);
        Files.writeString(file, Files.readString(file).replace(from, to));
    }
}
