package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Tests the {@code reload} command in projects that need more than their class path to compile. */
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

    /** The classes are built by Maven, and then placed where Gradle would have put them. */
    @OnEachJdk
    void runsThemAsAGradleScriptSays(Jdk jdk, @TempDir Path folder) throws IOException {
        new Program(jdk, folder).file("build.gradle", GRADLE).file("gradle/libs.versions.toml", CATALOG);
        mend(jdk, folder, "build/classes/java/main", "build/generated/sources/annotationProcessor/java/main");
    }

    @OnEachJdk
    void findsLombokAloneAndSaysWhatWasNotGenerated(Jdk jdk, @TempDir Path folder) throws IOException {
        new Program(jdk, folder).file("build.gradle", "dependencies { compileOnly 'org.mapstruct:mapstruct:1.6.3' }");
        try (Session session = start(jdk, folder, "target/classes", "target/generated-sources/annotations")) {
            session.awaitPrompt();
            edit(
                    folder.resolve("src/main/java/shop/Item.java"),
                    "private String",
                    "private int cents = 120; private String");
            session.type("reload")
                    .await("warning: LabelsImpl was not generated again")
                    .type("item.getCents()")
                    .await("==> 120");
        }
    }

    private static Session start(Jdk jdk, Path folder, String classes, String generated) throws IOException {
        copy("processors", folder, "src", "src");
        copy("processors", folder, "target/classes", classes);
        copy("processors", folder, "target/generated-sources/annotations", generated);
        String options =
                Applications.marks("processors/src/main/java/shop/Till.java").fill("break=Till.java:{@stop}");
        return new Program(jdk, folder)
                .library(folder.resolve(classes))
                .start(options, "-XX:TieredStopAtLevel=1", "-Dmaven.repo.local=" + Maven.REPOSITORY, "shop.Till");
    }

    private static void mend(Jdk jdk, Path folder, String classes, String generated) throws IOException {
        try (Session session = start(jdk, folder, classes, generated)) {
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

    @OnEachJdk
    void aNewMethodOfAProxiedBeanRunsOnTheBeanUnderJaCoCo(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = new Program(jdk, folder).file("Main.java", """
            public class Main {
                public static class Service {
                    static final StringBuilder LOG = new StringBuilder();
                    private int cents = 40;
                    public int total() { LOG.append("asked "); return cents; }
                }
                static int ask(Service service) { return service.total(); }
                public static void main(String[] args) {
                    Service proxy = (Service) new org.springframework.aop.framework.ProxyFactory(new Service()).getProxy();
                    ask(proxy);
                    System.out.println("total " + ask(proxy) + " " + Service.LOG); // @here
                }
            }
            """);
        Stream.of("aop", "beans", "core", "jcl").forEach(it -> program.library(Applications.library("spring-" + it)));
        List<String> command =
                new ArrayList<>(program.compile("-g").command("console=stdio,break=Main.java:{@here}", "Main"));
        command.add(1, "-javaagent:" + Applications.library("org.jacoco.agent-runtime") + "=includes=Main*");

        try (Session session = Session.start(program.process(command))) {
            session.awaitPrompt();
            edit(
                    folder.resolve("Main.java"),
                    "return cents; }",
                    "return cents; } public int gross() { return total() + cents / 20; }");
            edit(folder.resolve("Main.java"), "service.total()", "service.gross()");
            session.type("reload")
                    .await("warning: a call of the new Main.Service.gross goes past Spring's proxy")
                    .type("continue")
                    .await("total 42 asked asked")
                    .awaitExit(0);
        }
    }

    @OnEachJdk
    void retryAfterAFailureInAMockRunsTheUsersMethod(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = new Program(jdk, folder).file("Main.java", """
            import static org.mockito.Mockito.*;
            public class Main {
                public interface Store { void put(int key); }
                public static void main(String[] args) {
                    Store store = mock(Store.class);
                    store.put(1);
                    verify(store).put(2);
                    System.out.println("verified");
                }
            }
            """);
        Stream.of("mockito-core", "byte-buddy", "byte-buddy-agent", "objenesis")
                .map(Applications::library)
                .forEach(program::library);

        try (Session session = program.compile("-g")
                .start("catch=uncaught", "-javaagent:" + Applications.library("mockito-core"), "Main")) {
            session.awaitPrompt();
            edit(folder.resolve("Main.java"), "put(2)", "put(1)");
            session.type("reload")
                    .type("retry")
                    .await("running Main.main again", "verified")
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
