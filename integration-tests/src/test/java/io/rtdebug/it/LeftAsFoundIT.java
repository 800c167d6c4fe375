package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jars;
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
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that stopping in the debugger leaves the program's state unchanged. These are the checks that need more set-up
 * than a {@code .case} file (a scripted console session) allows.
 */
class LeftAsFoundIT {
    private static final String DIVIDES = """
            public class Main {
                static int divide(int dividend, int divisor) {
                    return dividend / divisor; // @divide
                }

                public static void main(String[] args) throws Exception {
                    int result = divide(6, args.length); // @call
                    String name = Main.class.getDeclaredMethod("divide", int.class, int.class).getParameters()[0].getName();
                    System.out.println("result " + result + " of " + name);
                }
            }
            """;

    @OnEachJdk
    void afterATimeoutTheProgramGetsAllItsInput(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, """
                public class Main {
                    public static void main(String[] args) {
                        System.out.println("reading"); // @here
                        System.out.println("read " + new java.util.Scanner(System.in).nextInt());
                    }
                }
                """);
        try (Session session = program.start("timeout=3s,break=Main.java:{@here}", "Main")) {
            session.await("nobody answered in time", "reading")
                    .type("1250")
                    .await("read 1250")
                    .awaitExit(0);
        }
    }

    @OnEachJdk
    void aJarIsTheUsersOwnByAnyOfItsNamesAndKeepsItsParameterNames(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = new Program(jdk, folder).file("Main.java", DIVIDES).compile("-g", "-parameters");
        Files.createSymbolicLink(
                folder.resolve("link.jar"),
                Jars.pack(folder.resolve("classes"), folder.resolve("my lib/app.jar"), "Main"));
        for (String jar : List.of("./my lib/../my lib/app.jar", "link.jar")) {
            try (Session session = program.start("catch=uncaught", "-jar", jar)) {
                session.type("return 3").await("result 3 of dividend").awaitExit(0);
            }
        }
    }

    @OnEachJdk
    void aClassFromAJarKeepsItsParameterNamesThroughEveryRetransformation(Jdk jdk, @TempDir Path folder) {
        Program library = new Program(jdk, folder.resolve("lib"))
                .file("Main.java", DIVIDES)
                .compile("-g", "-parameters");
        Program program = new Program(jdk, folder)
                .library(Jars.pack(folder.resolve("lib/classes"), folder.resolve("app.jar")))
                .file("Start.java", """
                        public class Start {
                            public static void main(String[] args) throws Exception {
                                Class.forName("Main");
                                Main.main(new String[2]); // @start
                            }
                        }
                        """)
                .compile("-g");
        try (Session session = program.start("break=Start.java:{@start}", "Start")) {
            session.type(library.fill("break Main.java:{@divide}"))
                    .type("continue")
                    .type("up")
                    .type("locals")
                    .type("delete 2");
            session.type("continue").await("result 3 of dividend").awaitExit(0);
        }
    }

    @OnEachJdk
    void anotherToolsHotSwapsStay(Jdk jdk, @TempDir Path folder) throws IOException {
        new Program(jdk, folder.resolve("v2"))
                .file("Price.java", "class Price { static int of() { return 2; } }")
                .compile("-g");
        new Program(jdk, folder.resolve("bad"))
                .file("Price.java", "class Price { int more; static int of() { return 3; } }")
                .compile("-g");
        Program program = new Program(jdk, folder)
                .file("Price.java", "class Price { static int of() { return 1; } }")
                .file("Main.java", """
                        import java.lang.instrument.*;
                        import java.nio.file.*;

                        public class Main {
                            static Instrumentation tool;

                            public static void premain(String options, Instrumentation given) {
                                tool = given;
                            }

                            public static void main(String[] args) throws Exception {
                                for (String version : new String[] {"v2/", "bad/", ""}) {
                                    try {
                                        tool.redefineClasses(new ClassDefinition(Price.class, Files.readAllBytes(Path.of(version + "classes/Price.class"))));
                                    } catch (UnsupportedOperationException refused) {
                                        System.out.println("refused");
                                    }
                                    System.out.println("price " + Price.of()); // @here
                                }
                            }
                        }
                        """)
                .compile("-g");
        Path manifest =
                Files.writeString(folder.resolve("manifest"), "Premain-Class: Main\nCan-Redefine-Classes: true\n");
        Jars.run("cfm", folder.resolve("tool.jar").toString(), manifest.toString());
        try (Session session = program.start("break=Main.java:{@here}", "-javaagent:tool.jar", "Main")) {
            for (String price : List.of("price 2", "price 2", "price 1")) {
                session.type("break Price.of if false").type("continue").await(price);
            }
            assertThat(session.awaitExit(0)).contains("refused");
        }
    }

    @OnEachJdk
    void anUnusableHomeCostsOnlyTheHistory(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, Shop.SOURCE);
        String agent = Pty.quote(program.command("console=stdio," + Shop.BREAK));
        String accented = "\"$PWD/$(printf 'jos\\303\\251')\"";
        for (String command : List.of(
                "mkdir " + accented + "; LC_ALL=C RTDEBUG_HOME=" + accented + " " + agent + " Main",
                "unset RTDEBUG_HOME; LC_ALL=C " + agent + " -Duser.home=" + accented + " Main",
                "unset RTDEBUG_HOME HOME; " + agent + " -Duser.home=? Main")) {
            try (Session session = Session.start(program.process(List.of("sh", "-c", command)))) {
                assertThat(Shop.assign(session).type("continue").awaitExit(0))
                        .contains("return total;", "history is not saved", "total 42")
                        .doesNotContain("error");
            }
        }
        assertThat(folder.resolve("?")).doesNotExist();
    }
}
