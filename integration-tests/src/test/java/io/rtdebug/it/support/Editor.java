package io.rtdebug.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A fake editor that talks to {@code rtdebug dap} through its pipes. The test fails if the adapter writes any byte that
 * is not part of a protocol message.
 */
public final class Editor implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("rtdebug.patience", 60));

    private final Process adapter;
    private final List<JsonObject> received = new ArrayList<>();
    private final Set<Integer> awaited = new HashSet<>();
    private String ending;
    private int seq;
    private Duration patience = PATIENCE;

    /** Starts the adapter in the program's folder, and initialises it. */
    public Editor(Jdk jdk, Program program) throws IOException {
        adapter = program.process(
                        List.of(jdk.tool("java"), "-XX:TieredStopAtLevel=1", "-jar", Program.JAR.toString(), "dap"))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        Thread reader = new Thread(this::readAll, "editor");
        reader.setDaemon(true);
        reader.start();
        ask("initialize", "adapterID", "rtdebug");
        await("initialized");
    }

    /** Lengthens the timeouts, for tests that start a build tool, which may first have to download its plugins. */
    public Editor allowingDownloads() {
        patience = PATIENCE.multipliedBy(5);
        return this;
    }

    private void readAll() {
        String why = "the adapter has ended";
        try (InputStream in = new BufferedInputStream(adapter.getInputStream())) {
            StringBuilder header = new StringBuilder();
            for (int next = in.read(); next >= 0; next = in.read()) {
                if (header.append((char) next).toString().endsWith("\r\n\r\n")) {
                    int length = Integer.parseInt(header.toString()
                            .replaceFirst("^Content-Length: ", "")
                            .strip());
                    add(JsonParser.parseString(new String(in.readNBytes(length), StandardCharsets.UTF_8))
                            .getAsJsonObject());
                    header.setLength(0);
                }
            }
        } catch (IOException | RuntimeException e) {
            why = "the adapter wrote something that is no message: " + e;
        }
        synchronized (this) {
            ending = why;
            notifyAll();
        }
    }

    private synchronized void add(JsonObject message) {
        if (message.get("seq").getAsInt() != received.size() + 1) {
            throw new IllegalStateException("out of order: " + message);
        }
        received.add(message);
        notifyAll();
    }

    /** Sends a request and returns its sequence number. The arguments are alternating names and values. */
    public int send(String command, Object... arguments) {
        Map<Object, Object> named = new LinkedHashMap<>();
        for (int at = 0; at < arguments.length; at += 2) {
            named.put(arguments[at], arguments[at + 1]);
        }
        sendText(new Gson().toJson(Map.of("seq", ++seq, "type", "request", "command", command, "arguments", named)));
        return seq;
    }

    public void sendText(String content) {
        byte[] bytes = content.getBytes(StandardCharsets.UTF_8);
        try {
            adapter.getOutputStream()
                    .write(("Content-Length: " + bytes.length + "\r\n\r\n").getBytes(StandardCharsets.US_ASCII));
            adapter.getOutputStream().write(bytes);
            adapter.getOutputStream().flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public JsonObject response(int request) {
        return take(
                "a response to " + request,
                it -> it.has("request_seq") && it.get("request_seq").getAsInt() == request);
    }

    /** Sends a request, asserts that it succeeds, and returns the body of the response. */
    public JsonObject ask(String command, Object... arguments) {
        JsonObject response = response(send(command, arguments));
        assertThat(response.get("success").getAsBoolean()).as("%s", response).isTrue();
        return response.getAsJsonObject("body");
    }

    /** Sends a request, asserts that it fails, and returns the error message. */
    public String refusal(String command, Object... arguments) {
        JsonObject response = response(send(command, arguments));
        assertThat(response.get("success").getAsBoolean()).as("%s", response).isFalse();
        return response.get("message").getAsString();
    }

    /**
     * Waits for an event of this name whose JSON contains all the texts, and returns its body. Events that an earlier
     * call has returned are skipped.
     */
    public JsonObject await(String event, String... texts) {
        return take(
                        event + " " + List.of(texts),
                        it -> new JsonPrimitive(event).equals(it.get("event"))
                                && Arrays.stream(texts).allMatch(it.toString()::contains))
                .getAsJsonObject("body");
    }

    private synchronized JsonObject take(String what, Predicate<JsonObject> wanted) {
        long deadline = System.nanoTime() + patience.toNanos();
        for (int at = 0; ; at++) {
            while (at == received.size()) {
                if (ending != null || deadline - System.nanoTime() <= 0) {
                    throw new AssertionError("never got " + what + (ending == null ? "" : ", and " + ending) + "\n"
                            + received.stream()
                                    .map(it -> it.toString().replaceFirst("(?<=.{400}).*", ""))
                                    .collect(Collectors.joining("\n")));
                }
                try {
                    TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
                } catch (InterruptedException e) {
                    throw new IllegalStateException(e);
                }
            }
            if (wanted.test(received.get(at)) && awaited.add(at)) {
                return received.get(at);
            }
        }
    }

    /** Returns the text of all the output events of a category so far, joined together. */
    public synchronized String output(String category) {
        return received.stream()
                .filter(it -> new JsonPrimitive("output").equals(it.get("event")))
                .map(it -> it.getAsJsonObject("body"))
                .filter(it -> it.get("category").getAsString().equals(category))
                .map(it -> it.get("output").getAsString())
                .collect(Collectors.joining());
    }

    /** Waits for a stop, asserts its reason, and returns the id of the stopped thread. */
    public int awaitStop(String reason) {
        JsonObject stop = await("stopped");
        assertThat(stop.get("reason").getAsString()).as("%s", stop).isEqualTo(reason);
        return stop.get("threadId").getAsInt();
    }

    public JsonObject top(int thread) {
        return ask("stackTrace", "threadId", thread, "levels", 1)
                .getAsJsonArray("stackFrames")
                .get(0)
                .getAsJsonObject();
    }

    /** Evaluates an expression in a thread's innermost frame. */
    public JsonObject evaluate(int thread, String context, String expression) {
        return ask("evaluate", "frameId", top(thread).get("id"), "context", context, "expression", expression);
    }

    public String value(int thread, String expression) {
        return evaluate(thread, "watch", expression).get("result").getAsString();
    }

    public JsonObject locals(int thread) {
        return ask("scopes", "frameId", top(thread).get("id"))
                .getAsJsonArray("scopes")
                .get(0)
                .getAsJsonObject();
    }

    /** Returns the child variables of a scope or variable, keyed by name. */
    public Map<String, JsonObject> children(JsonObject parent, Object... paging) {
        Object[] arguments = Stream.concat(
                        Stream.of("variablesReference", parent.get("variablesReference")), Arrays.stream(paging))
                .toArray();
        Map<String, JsonObject> children = new LinkedHashMap<>();
        ask("variables", arguments)
                .getAsJsonArray("variables")
                .forEach(it -> children.put(it.getAsJsonObject().get("name").getAsString(), it.getAsJsonObject()));
        return children;
    }

    public ProcessHandle process() {
        return adapter.toHandle();
    }

    public static void awaitEnd(ProcessHandle process) {
        process.onExit().orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    }

    @Override
    public void close() {
        adapter.descendants().forEach(ProcessHandle::destroyForcibly);
        adapter.destroyForcibly().onExit().join();
    }
}
