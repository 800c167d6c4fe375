package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.rtdebug.it.support.Editor;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the debug adapter, {@code rtdebug dap}, through its standard input and output. */
class EditorIT {
    private static final String MAIN = """
            import java.util.*;
            public class Main {
                static int texts;
                static class Lazy { static int value = 1; static { System.out.println("initialised"); } }
                static class Account {
                    int balance = 100;
                    final Map<String, Integer> limits = new TreeMap<>(Map.of("day", 5));
                    int get() { return balance; }
                    public String toString() { texts++; return "account"; }
                }
                static int charge(Account account, int fee) {
                    int left = account.balance - fee; // @first
                    account.balance = left; // @write
                    return left;
                }
                public static void main(String[] args) {
                    Account account = new Account();
                    List<Integer> big = new ArrayList<>(Collections.nCopies(10_000_000, 7));
                    System.out.println("h\\u00e9 " + System.getenv("WHO"));
                    for (int i = 1; i <= 9; i++) {
                        // @empty
                        charge(account, i); // @call
                    }
                    System.out.println("left " + account.balance + " " + big.get(9_999_999)); // @end
                    if (args.length > 0) throw new IllegalStateException("outer", new Error("inner")); // @throw
                }
            }
            """;
    private static final String THREADS = """
            public class Main {
                static final ThreadLocal<String> OWN = new ThreadLocal<>();
                static volatile boolean isDone;
                static void work(String name) {
                    OWN.set(name);
                    System.out.println(name + " went on"); // @work
                }
                static int spin(int n) {
                    return n + 1;
                }
                public static void main(String[] args) throws Exception {
                    System.out.println("up");
                    System.in.read();
                    Thread one = new Thread(() -> work("one")), two = new Thread(() -> work("two"));
                    one.start(); two.start(); one.join(); two.join();
                    for (int n = 0; !isDone; ) {
                        n = spin(n);
                    }
                    work("last");
                }
            }
            """;

    private static int line(Program program, String mark) {
        return Integer.parseInt(program.fill("{@" + mark + "}"));
    }

    private static JsonArray breakAt(Editor editor, Path folder, Object... breakpoints) {
        return editor.ask(
                        "setBreakpoints",
                        "source",
                        Map.of("path", folder.resolve("Main.java").toString()),
                        "breakpoints",
                        List.of(breakpoints))
                .getAsJsonArray("breakpoints");
    }

    private static void launch(Editor editor, Jdk jdk, Path folder, boolean record, String... arguments) {
        List<String> command =
                new ArrayList<>(List.of(jdk.tool("java"), "-XX:TieredStopAtLevel=1", "-cp", "classes", "Main"));
        command.addAll(List.of(arguments));
        editor.ask(
                "launch", "command", command, "cwd", folder.toString(), "env", Map.of("WHO", "ann"), "record", record);
        editor.ask("configurationDone");
    }

    private static String text(JsonObject json, String key) {
        return json.get(key).getAsString();
    }

    @OnEachJdk
    void aLaunchStopsShowsAssignsAndSteps(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = Program.of(jdk, folder, MAIN);
        try (Editor editor = new Editor(jdk, program)) {
            JsonArray set = breakAt(
                    editor,
                    folder,
                    Map.of("line", line(program, "empty"), "condition", "i % 2 == 0", "hitCondition", "2"),
                    Map.of("line", line(program, "first"), "logMessage", "fee {fee}", "hitCondition", "< 3"));
            assertThat(set.toString()).doesNotContain("\"verified\":true");
            launch(editor, jdk, folder, false);
            editor.await("breakpoint", "\"verified\":true", "\"line\":" + line(program, "call"));
            int thread = editor.awaitStop("breakpoint");
            assertThat(editor.output("console")).contains("fee 1\nfee 2\n").doesNotContain("fee 3");
            assertThat(text(editor.top(thread).getAsJsonObject("source"), "path"))
                    .isEqualTo(folder.toRealPath().resolve("Main.java").toString());

            assertThat(text(editor.evaluate(thread, "hover", "account"), "result"))
                    .isEqualTo("Account{balance=94, limits={\"day\"=5}}");
            for (String running : List.of("account.get()", "i++", "Lazy.value")) {
                assertThat(editor.refusal(
                                "evaluate",
                                "frameId",
                                editor.top(thread).get("id"),
                                "context",
                                "hover",
                                "expression",
                                running))
                        .contains("hover");
            }
            assertThat(editor.value(thread, "texts")).isEqualTo("0");

            JsonObject scope = editor.locals(thread);
            Map<String, JsonObject> locals = editor.children(scope);
            assertThat(text(locals.get("i"), "value")).isEqualTo("4");
            assertThat(text(locals.get("account"), "value")).isEqualTo("account");
            assertThat(text(locals.get("big"), "indexedVariables")).isEqualTo("10000000");
            assertThat(editor.children(locals.get("big"), "filter", "indexed", "start", 9_999_998, "count", 5))
                    .containsOnlyKeys("[9999998]", "[9999999]");
            assertThat(editor.children(locals.get("big"))).hasSize(10).containsKey("[0..999999]");
            assertThat(text(
                            editor.children(editor.children(locals.get("account"))
                                            .get("limits"))
                                    .get("[0]"),
                            "value"))
                    .isEqualTo("\"day\"=5");

            editor.ask(
                    "setVariable",
                    "variablesReference",
                    scope.get("variablesReference"),
                    "name",
                    "i",
                    "value",
                    "i + 5");
            editor.ask(
                    "setVariable",
                    "variablesReference",
                    locals.get("account").get("variablesReference"),
                    "name",
                    "balance",
                    "value",
                    "50");
            editor.ask(
                    "setVariable",
                    "variablesReference",
                    locals.get("big").get("variablesReference"),
                    "name",
                    "[9999999]",
                    "value",
                    "8");
            assertThat(editor.refusal(
                            "setVariable",
                            "variablesReference",
                            locals.get("account").get("variablesReference"),
                            "name",
                            "balance",
                            "value",
                            "1.5"))
                    .contains("double");
            assertThat(editor.ask(
                                    "completions",
                                    "frameId",
                                    editor.top(thread).get("id"),
                                    "text",
                                    "account.bal",
                                    "column",
                                    12)
                            .toString())
                    .contains("\"label\":\"balance\"", "\"length\":3");
            assertThat(text(editor.evaluate(thread, "repl", "/where"), "result"))
                    .contains("Main.main(Main.java:" + line(program, "call"));

            editor.ask("stepIn", "threadId", thread);
            editor.awaitStop("step");
            assertThat(editor.refusal("variables", "variablesReference", scope.get("variablesReference")))
                    .contains("until its thread moves");
            editor.ask("next", "threadId", thread);
            assertThat(editor.value(editor.awaitStop("step"), "left")).isEqualTo("41");
            assertThat(editor.refusal("stepBack", "threadId", thread)).contains("record");
            editor.ask("stepOut", "threadId", thread);
            assertThat(text(
                            editor.children(editor.locals(editor.awaitStop("step")))
                                    .get("Main.charge returned"),
                            "value"))
                    .isEqualTo("41");
            editor.ask("continue", "threadId", thread);
            editor.await("exited", "\"exitCode\":0");
            editor.await("terminated");
            assertThat(editor.output("stdout")).isEqualTo("h\u00e9 ann\nleft 41 8\n");
            assertThat(editor.output("stderr")).isEmpty();
            editor.ask("disconnect");
            Editor.awaitEnd(editor.process());
        }
    }

    @OnEachJdk
    void otherBreakpointsGoingBackAndMending(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = Program.of(jdk, folder, MAIN);
        try (Editor editor = new Editor(jdk, program)) {
            editor.ask(
                    "setFunctionBreakpoints",
                    "breakpoints",
                    List.of(Map.of("name", "Main.charge", "condition", "fee == 2")));
            editor.ask("setExceptionBreakpoints", "filters", List.of("uncaught"));
            launch(editor, jdk, folder, true, "fail");
            editor.await("capabilities", "\"supportsStepBack\":true");
            int thread = editor.awaitStop("function breakpoint");
            editor.ask("setFunctionBreakpoints", "breakpoints", List.of());
            JsonObject field = editor.ask(
                    "dataBreakpointInfo",
                    "variablesReference",
                    editor.evaluate(thread, "watch", "account").get("variablesReference"),
                    "name",
                    "balance");
            editor.ask(
                    "setDataBreakpoints",
                    "breakpoints",
                    List.of(Map.of("dataId", field.get("dataId"), "condition", "$new < 60")));
            editor.ask("continue", "threadId", thread);
            assertThat(editor.value(editor.awaitStop("data breakpoint"), "$old + \" \" + $new"))
                    .isEqualTo("\"64 55\"");
            editor.ask("setDataBreakpoints", "breakpoints", List.of());

            editor.ask("stepBack", "threadId", thread);
            assertThat(editor.top(editor.awaitStop("step")).get("line").getAsInt())
                    .isEqualTo(line(program, "first"));
            breakAt(editor, folder, Map.of("line", line(program, "call"), "condition", "i == 3"));
            editor.ask("reverseContinue", "threadId", thread);
            Map<String, JsonObject> then = editor.children(editor.locals(editor.awaitStop("breakpoint")));
            assertThat(text(editor.children(then.get("account")).get("balance"), "value"))
                    .isEqualTo("97");
            assertThat(text(then.get("big"), "value")).endsWith("(now)");
            editor.ask("continue", "threadId", thread);
            assertThat(editor.top(editor.awaitStop("breakpoint")).get("line").getAsInt())
                    .isEqualTo(line(program, "write"));

            breakAt(editor, folder);
            editor.ask("setDataBreakpoints", "breakpoints", List.of(Map.of("dataId", field.get("dataId"))));
            editor.ask("reverseContinue", "threadId", thread);
            assertThat(editor.value(editor.awaitStop("data breakpoint"), "$new"))
                    .isEqualTo("64");
            editor.ask("setDataBreakpoints", "breakpoints", List.of());
            editor.ask("continue", "threadId", thread);
            editor.awaitStop("breakpoint");

            program.file("Main.java", MAIN.replace("- fee;", "- fee * 2;"));
            assertThat(text(editor.evaluate(thread, "repl", "/reload"), "result"))
                    .contains("reloaded Main.java");
            editor.ask("restartFrame", "frameId", editor.top(thread).get("id"));
            assertThat(editor.top(editor.awaitStop("restart")).get("line").getAsInt())
                    .isEqualTo(line(program, "first"));
            editor.evaluate(thread, "repl", "/continue");
            editor.await("continued");
            assertThat(editor.ask("exceptionInfo", "threadId", editor.awaitStop("exception"))
                            .toString())
                    .contains("\"exceptionId\":\"java.lang.IllegalStateException\"", "\"message\":\"inner\"");
            assertThat(editor.value(thread, "account.balance")).isEqualTo("46");
            editor.ask("continue", "threadId", thread);
            editor.await("exited", "\"exitCode\":1");
        }
    }

    @OnEachJdk
    void containersAndGettersAnswerForThePast(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = Program.of(jdk, folder, """
                import java.util.*;
                public class Main {
                    public static void main(String[] args) {
                        List<String> names = new ArrayList<>(List.of("ann", "bob"));
                        Map<String, Integer> ages = new TreeMap<>(Map.of("ann", 30));
                        names.clear(); ages.put("ann", 31);
                        System.out.println(names); // @end
                    }
                }
                """);
        try (Editor editor = new Editor(jdk, program)) {
            breakAt(editor, folder, Map.of("line", line(program, "end")));
            launch(editor, jdk, folder, true);
            int thread = editor.awaitStop("breakpoint");
            editor.ask("stepBack", "threadId", thread);
            Map<String, JsonObject> then = editor.children(editor.locals(editor.awaitStop("step")));
            assertThat(text(editor.children(then.get("names")).get("[1]"), "value"))
                    .isEqualTo("\"bob\"");
            assertThat(text(editor.children(then.get("ages")).get("[0]"), "value"))
                    .isEqualTo("\"ann\"=30");
            assertThat(text(editor.evaluate(thread, "hover", "names.size()"), "result"))
                    .isEqualTo("2");
        }
    }

    @OnEachJdk
    void anAttachedProgramHasSeveralStopsAndRunsOnWhenTheEditorDies(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = Program.of(jdk, folder, THREADS);
        try (Session running = Session.start(program.process(List.of(jdk.tool("java"), "-cp", "classes", "Main")))
                        .await("up");
                Editor editor = new Editor(jdk, program)) {
            editor.ask("attach", "processId", running.process().pid());
            assertThat(breakAt(editor, folder, Map.of("line", line(program, "work")))
                            .toString())
                    .contains("\"verified\":true");
            editor.ask("configurationDone");
            running.type("");
            int first = editor.awaitStop("breakpoint");
            int second = editor.awaitStop("breakpoint");
            String name = editor.value(second, "OWN.get()");
            assertThat(List.of(editor.value(first, "OWN.get()"), name)).containsExactlyInAnyOrder("\"one\"", "\"two\"");
            editor.ask("continue", "threadId", second, "singleThread", true);
            running.await(name.replace("\"", "") + " went on");
            assertThat(editor.value(first, "name")).isNotEqualTo(name);
            editor.ask("continue", "threadId", first);
            running.await("went on");
            editor.ask("pause", "threadId", 0);
            int main = editor.awaitStop("pause");
            assertThat(editor.ask("threads").toString()).contains("{\"id\":" + main + ",\"name\":\"main\"}");
            editor.evaluate(main, "repl", "isDone = true");
            editor.process().destroyForcibly();
            running.await("last went on").awaitExit(0);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLaunchedProgramEndsWithTheEditor(boolean disconnects, @TempDir Path folder) throws IOException {
        Program program = Program.of(Jdk.running(), folder, THREADS);
        try (Editor editor = new Editor(Jdk.running(), program)) {
            launch(editor, Jdk.running(), folder, false);
            ProcessHandle jvm = ProcessHandle.of(
                            editor.await("process").get("systemProcessId").getAsLong())
                    .orElseThrow();
            editor.await("output", "went on");
            if (disconnects) {
                editor.ask("disconnect");
                assertThat(jvm.isAlive()).isFalse();
            } else {
                editor.process().destroyForcibly();
                // The debugged JVM may stay in the process list after it has ended, because no parent process is left
                // to reap it.
                for (int left = 60;
                        left > 0 && jvm.isAlive() && jvm.info().command().isPresent();
                        left--) {
                    jvm.onExit().completeOnTimeout(jvm, 1, TimeUnit.SECONDS).join();
                }
                assertThat(jvm.isAlive() && jvm.info().command().isPresent()).isFalse();
            }
        }
    }

    @Test
    void badRequestsGetErrorsAndSourceIsDecompiled(@TempDir Path folder) throws IOException {
        Program program = Program.of(Jdk.running(), folder, MAIN);
        Files.delete(folder.resolve("Main.java"));
        try (Editor editor = new Editor(Jdk.running(), program)) {
            editor.sendText("{\"seq\": 900, \"type\": \"request\", \"command\": \"threads\", ");
            assertThat(text(editor.response(900), "message")).contains("JSON");
            assertThat(editor.refusal("dance")).contains("'dance'");
            assertThat(editor.refusal("stackTrace", "threadId", "one")).contains("malformed");
            assertThat(editor.refusal("scopes")).contains("frameId");
            assertThat(editor.refusal("launch", "command", "java Main")).contains("list");
            assertThat(editor.refusal("launch", "command", List.of("no-such-command")))
                    .contains("not found");
            assertThat(editor.refusal("launch", "command", List.of("java"), "options", Map.of("recrod", "on")))
                    .contains("did you mean 'record'");
            editor.ask(
                    "setFunctionBreakpoints",
                    "breakpoints",
                    List.of(
                            Map.of("name", "Main.charge", "hitCondition", "1"),
                            Map.of("name", "Main.main", "hitCondition", "often")));
            launch(editor, Jdk.running(), folder, false);
            editor.await("breakpoint", "is not a hit count");
            int thread = editor.awaitStop("function breakpoint");

            int endless = editor.send(
                    "evaluate",
                    "frameId",
                    editor.top(thread).get("id"),
                    "context",
                    "repl",
                    "expression",
                    "{ System.out.println(\"looping\"); while (true) {} }");
            editor.await("output", "looping");
            editor.ask("cancel", "requestId", endless);
            assertThat(text(editor.response(endless), "message")).isEqualTo("cancelled");

            JsonObject source = editor.top(thread).getAsJsonObject("source");
            List<String> lines = text(
                            editor.ask("source", "source", source, "sourceReference", source.get("sourceReference")),
                            "content")
                    .lines()
                    .toList();
            assertThat(lines.get(0)).contains("decompiled");
            assertThat(lines.get(line(program, "write") - 1)).contains("account.balance = left;");
            editor.ask(
                    "setBreakpoints", "source", source, "breakpoints", List.of(Map.of("line", line(program, "end"))));
            editor.ask("continue", "threadId", thread);
            assertThat(editor.value(editor.awaitStop("breakpoint"), "account.balance"))
                    .isEqualTo("55");
        }
    }
}
