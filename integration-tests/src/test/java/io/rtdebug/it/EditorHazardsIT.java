package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.rtdebug.it.support.Editor;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that an editor's automatic requests, such as moving breakpoints and evaluating watch expressions, neither
 * mislead the user nor hang the debugger.
 */
class EditorHazardsIT {
    private static final String EDITED = """
            public class Main {
                static int sum(int n) {
                    int a = n + 1;
                    int b = a * 2;
                    int c = b + 3;
                    int d = c * 4;
                    return d;
                }
                public static void main(String[] args) {
                    System.out.println(sum(1));
                    try { Integer.parseInt("x"); } catch (NumberFormatException expected) {}
                }
            }
            """;
    private static final String LOCKING = """
            import java.util.*;
            import java.util.concurrent.*;
            public class Main {
                static final List<String> held = Collections.synchronizedList(new ArrayList<>());
                static final CountDownLatch never = new CountDownLatch(1);
                static void hold() {
                    synchronized (held) {
                        held.add("one"); // @holding
                    }
                }
                static void idle() {
                    try { never.await(); } catch (InterruptedException ending) {} // @idle
                }
                public static void main(String[] args) throws Exception {
                    Thread idler = new Thread(Main::idle, "idler");
                    idler.start();
                    while (idler.getState() != Thread.State.WAITING) Thread.onSpinWait();
                    new Thread(Main::hold).start();
                    never.countDown(); // @main
                }
            }
            """;

    private static String breakAt(Editor editor, Path file, Object... breakpoints) {
        return editor.ask(
                        "setBreakpoints",
                        "source",
                        Map.of("path", file.toString()),
                        "breakpoints",
                        List.of(breakpoints))
                .toString();
    }

    private static void launch(Editor editor, Path folder) {
        List<String> command = List.of(Jdk.running().tool("java"), "-XX:TieredStopAtLevel=1", "-cp", "classes", "Main");
        editor.ask("launch", "command", command, "cwd", folder.toString());
        editor.ask("configurationDone");
    }

    private static int lineOfNextStop(Editor editor, int thread) {
        editor.ask("continue", "threadId", thread);
        return editor.top(editor.awaitStop("breakpoint")).get("line").getAsInt();
    }

    @Test
    void breakpointsOfAnEditedFileStayWhereTheEditorPutThem(@TempDir Path root) throws IOException {
        Path folder = Files.createDirectory(root.resolve("real"));
        Path file = Files.createSymbolicLink(root.resolve("link"), folder).resolve("Main.java");
        Program program = Program.of(Jdk.running(), folder, EDITED);
        try (Editor editor = new Editor(Jdk.running(), program)) {
            breakAt(editor, file, Map.of("line", 4), Map.of("line", 3, "logMessage", "{nope}"));
            launch(editor, folder);
            int thread = editor.awaitStop("breakpoint");
            editor.await("breakpoint", "\"verified\":false", "does not compile");
            assertThat(editor.top(thread).getAsJsonObject("source").get("path").getAsString())
                    .isEqualTo(file.toString());
            Object locals = editor.locals(thread).get("variablesReference");
            assertThat(editor.ask("dataBreakpointInfo", "variablesReference", locals, "name", "a")
                            .toString())
                    .contains("\"dataId\":null");

            // Inserting six source lines moves the last breakpoint past the last line of the class that the JVM has
            // loaded.
            program.file("Main.java", EDITED.replace("int a =", "n += 10;\n".repeat(6) + "int a ="));
            breakAt(editor, file, Map.of("line", 5), Map.of("line", 10), Map.of("line", 17));
            editor.evaluate(thread, "repl", "/reload");
            editor.ask("restartFrame", "frameId", editor.top(thread).get("id"));
            editor.awaitStop("restart");
            assertThat(List.of(lineOfNextStop(editor, thread), lineOfNextStop(editor, thread)))
                    .containsExactly(5, 10);

            // This time the editor does not send the breakpoints again.
            program.file("Main.java", EDITED.replace("int a =", "n += 10;\n".repeat(6) + "\nint a ="));
            editor.evaluate(thread, "repl", "/reload");
            editor.await("breakpoint", "\"line\":11", "\"verified\":true");

            breakAt(editor, file);
            editor.evaluate(thread, "repl", "/catch NumberFormatException");
            editor.ask("continue", "threadId", thread);
            assertThat(editor.ask("exceptionInfo", "threadId", editor.awaitStop("exception"))
                            .toString())
                    .contains("\"breakMode\":\"always\"");
        }
    }

    @Test
    void aWatchThatWaitsIsGivenUpAndABlockedThreadHasItsLines(@TempDir Path folder) throws IOException {
        Program program = Program.of(Jdk.running(), folder, LOCKING);
        try (Editor editor = new Editor(Jdk.running(), program)) {
            breakAt(
                    editor,
                    folder.resolve("Main.java"),
                    Map.of("line", Integer.parseInt(program.fill("{@holding}"))),
                    Map.of("line", Integer.parseInt(program.fill("{@main}"))));
            launch(editor, folder);
            editor.awaitStop("breakpoint");
            editor.awaitStop("breakpoint");

            JsonObject idle = editor
                    .ask("stackTrace", "threadId", threadNamed(editor, "idler"))
                    .getAsJsonArray("stackFrames")
                    .asList()
                    .stream()
                    .map(it -> it.getAsJsonObject())
                    .filter(it -> it.get("name").getAsString().startsWith("Main.idle"))
                    .findFirst()
                    .orElseThrow();
            assertThat(idle.toString()).contains(program.fill("\"line\":{@idle},"), "Main.java\"");
            assertThat(editor.ask("evaluate", "frameId", idle.get("id"), "context", "repl", "expression", "1 + 1")
                            .toString())
                    .contains("\"result\":\"2\"");

            int main = threadNamed(editor, "main");
            Object frame = editor.top(main).get("id");
            assertThat(editor.refusal(
                            "evaluate",
                            "frameId",
                            frame,
                            "context",
                            "watch",
                            "expression",
                            "never.await(1, TimeUnit.DAYS)"))
                    .contains("given up");
            assertThat(editor.output("console")).doesNotContain("let go");

            // This watch expression blocks on a monitor, and such a wait cannot be interrupted.
            editor.response(editor.send("evaluate", "frameId", frame, "context", "watch", "expression", "held.size()"));
            assertThat(editor.output("console")).contains("The watch held.size() cannot be ended");
            assertThat(editor.value(main, "held")).isEqualTo("[\"one\"]");
            editor.ask("continue", "threadId", main);
            editor.await("exited", "\"exitCode\":0");
        }
    }

    private static int threadNamed(Editor editor, String name) {
        return editor.ask("threads").getAsJsonArray("threads").asList().stream()
                .map(it -> it.getAsJsonObject())
                .filter(it -> it.get("name").getAsString().equals(name))
                .findFirst()
                .orElseThrow()
                .get("id")
                .getAsInt();
    }
}
