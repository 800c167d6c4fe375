package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.Shop;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Tests running beside other agents in the same JVM, and beside other versions of the debugger's own libraries. */
class NeighboursIT {
    @OnEachJdk
    void stepsWhenJacocoComesFirst(Jdk jdk, @TempDir Path folder) {
        stepBesideJacoco(jdk, folder, 1);
    }

    @OnEachJdk
    void stepsWhenJacocoComesSecond(Jdk jdk, @TempDir Path folder) {
        stepBesideJacoco(jdk, folder, 2);
    }

    private static void stepBesideJacoco(Jdk jdk, Path folder, int position) {
        Program program = Program.of(jdk, folder, Shop.SOURCE).withQuickJit();
        List<String> command = program.command("console=stdio," + Shop.BREAK, "Main");
        command.add(position, "-javaagent:" + Applications.library("org.jacoco.agent-runtime"));
        try (Session session = Session.start(program.process(command))) {
            Shop.assign(session).type("up").awaitPrompt().type("count * 100").await("==> 200");
            session.type("down").type("next").await(program.fill("Stopped at Main.java:{@print}"));
            session.type("total + 1").await("==> 43").type("continue").await("total 42");
            assertThat(session.awaitExit(0)).doesNotContain("error:", "Exception");
        }
        assertThat(folder.resolve("jacoco.exec")).binaryContent().asString().contains("Main$Item");
    }

    @OnEachJdk
    void jacocosOwnCodeHidesNoLineAndIsNotRecorded(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, """
            public class Main {
                static int twice(int x) {
                    return x * 2; // @first
                }
                public static void main(String[] args) {
                    int four = twice(2);
                    System.out.println(twice(four + 1));
                }
            }
            """);
        List<String> command = program.command("console=stdio,record=on,break=Main.twice if x == 5", "Main");
        command.add(1, "-javaagent:" + Applications.library("org.jacoco.agent-runtime"));
        try (Session session = Session.start(program.process(command))) {
            session.await(program.fill("Stopped at Main.java:{@first} "))
                    .type("trail")
                    .await("four = 4");

            assertThat(session.type("continue").awaitExit(0)).doesNotContain("array[");
        }
    }

    @OnEachJdk
    void aStaticMockAppliesToWhatIsTypedButNotToTheDebugger(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder).withQuickJit().file("Main.java", """
            import java.nio.file.*;
            public class Main {
                public static void main(String[] args) {
                    Path file = Path.of("nowhere");
                    try (var files = org.mockito.Mockito.mockStatic(Files.class)) {
                        files.when(() -> Files.exists(file)).thenReturn(true);
                        System.out.println("exists " + Files.exists(file)); // @stop
                    }
                }
            }
            """);
        try (Session session = startWithMockito(program)) {
            session.await("->", "// @stop").type("Files.exists(file)").await("==> true");

            assertThat(session.type("continue").await("exists true").awaitExit(0))
                    .doesNotContain("error:");
        }
    }

    @OnEachJdk
    void mocksAndSpiesSeeNoCallOfTheDebuggers(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder).withQuickJit().file("Main.java", """
            import static org.mockito.Mockito.*;
            import java.util.*;
            public class Main {
                static class Odd extends RuntimeException {
                    @Override public Throwable getCause() { throw new AssertionError(calls++); }
                }
                static int calls;
                static void raise(RuntimeException thrown) { throw thrown; }
                public static void main(String[] args) {
                    List<String> spy = spy(new ArrayList<>(List.of("plum")));
                    RuntimeException mock = mock(RuntimeException.class);
                    for (RuntimeException thrown : new RuntimeException[] {mock, new Odd()}) { // @stop
                        new java.util.concurrent.FutureTask<>(() -> raise(thrown), null).run();
                    }
                    verifyNoInteractions(spy, mock);
                    System.out.println(calls + " calls");
                }
            }
            """);
        try (Session session = startWithMockito(program)) {
            session.awaitPrompt()
                    .type("spy")
                    .await("plum")
                    .type("catch uncaught")
                    .type("continue");
            session.await("0 calls").awaitExit(0);
        }
    }

    private static Session startWithMockito(Program program) {
        Stream.of("mockito-core", "byte-buddy", "byte-buddy-agent", "objenesis")
                .map(Applications::library)
                .forEach(program::library);
        return program.compile("-g").start(Shop.BREAK, "-javaagent:" + Applications.library("mockito-core"), "Main");
    }

    @OnEachJdk
    void stopsInAClassThatMockitoHasRewritten(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder).withQuickJit().file("Main.java", """
                import static org.mockito.Mockito.*;

                public final class Main {
                    record Item(int price) {}

                    int total(Item item) {
                        int total = item.price();
                        return total; // @stop
                    }

                    public static void main(String[] args) {
                        Item item = mock(Item.class);
                        when(item.price()).thenReturn(5);
                        Main spy = spy(new Main());
                        System.out.println("total " + spy.total(item));
                        verify(spy).total(item);
                        doReturn(7).when(spy).total(item);
                        System.out.println("stubbed " + spy.total(item));
                    }
                }
                """);
        try (Session session = startWithMockito(program)) {
            session.awaitPrompt()
                    .type("total = new Item(37).price() + item.price()")
                    .await("total ==> 42");
            session.type("delete 1")
                    .type("continue")
                    .await("total 42", "stubbed 7")
                    .awaitExit(0);
        }
    }

    @OnEachJdk
    void theApplicationKeepsItsOwnAsmAndJline(Jdk jdk, @TempDir Path folder) {
        String asm = "org.objectweb.asm.ClassReader.class.getPackage().getImplementationVersion()";
        String jline = "org.jline.terminal.Terminal.class.getProtectionDomain().getCodeSource().getLocation()";
        Program program = new Program(jdk, folder)
                .withQuickJit()
                .library(Applications.library("asm"))
                .library(Applications.library("jline"))
                .file("Main.java", Shop.startingWith("System.out.println(" + asm + " + \" \" + " + jline + ");"))
                .compile("-g");
        try (Session session = Pty.start(program, Pty.quote(program.command(Shop.BREAK, "Main")))) {
            session.await("5.0.4 ", "/jline.jar").awaitPrompt().type(asm).await("==> \"5.0.4\"");
            session.awaitPrompt()
                    .type(jline + ".getPath().endsWith(\"/jline.jar\")")
                    .await("==> true");
            Shop.assign(session).type("continue").await("total 42").awaitExit(0);
        }
    }
}
