package io.rtdebug.agent.dap;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import io.rtdebug.console.error.Refusal;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.lsp4j.debug.DataBreakpointInfoResponse;
import org.eclipse.lsp4j.debug.OutputEventArguments;
import org.eclipse.lsp4j.jsonrpc.debug.json.DebugMessageJsonHandler;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes Debug Adapter Protocol messages on a pair of streams. The headers and the outer JSON are parsed
 * here, because LSP4J's own reader drops a request that it cannot parse, and the editor would wait for ever for the
 * response.
 */
final class Transport {
    private static final int MOST_BYTES = 64 << 20;
    private static final int LONGEST_HEADER = 1000;
    private static final Pattern LENGTH = Pattern.compile("(?i).*content-length:\\s*(\\d{1,9})\\s*");

    private final InputStream in;
    private final OutputStream out;
    private final Gson gson = new DebugMessageJsonHandler(Map.of()).getGson();
    private int sent;

    /**
     * A request from the editor.
     *
     * @param problem why the request is malformed, or null if it is well formed
     */
    record Request(
            int seq,
            String command,
            JsonObject arguments,
            @Nullable String problem) {}

    Transport(InputStream in, OutputStream out) {
        this.in = new BufferedInputStream(in);
        this.out = out;
    }

    /** Returns the next request, or null at the end of the input. */
    @Nullable
    Request read() throws IOException {
        int length = -1;
        boolean hasHeaders = false;
        for (String line = readLine(); line != null; line = readLine()) {
            Matcher header = LENGTH.matcher(line);
            length = header.matches() ? Integer.parseInt(header.group(1)) : length;
            if (line.isEmpty() && hasHeaders) {
                if (length < 0 || length > MOST_BYTES) {
                    return new Request(
                            0, "", new JsonObject(), "a message needs a Content-Length of at most " + MOST_BYTES);
                }
                byte[] content = in.readNBytes(length);
                return content.length < length ? null : parse(new String(content, StandardCharsets.UTF_8));
            }
            hasHeaders |= !line.isEmpty();
        }
        return null;
    }

    /**
     * Returns the next header line, or null at the end of the input. Of a very long line only the end is kept: such a
     * line is malformed input, but the next message's header may have begun at its end.
     */
    private @Nullable String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                return null;
            }
            line.append((char) next).delete(0, line.length() > 2 * LONGEST_HEADER ? LONGEST_HEADER : 0);
        }
        return line.toString().strip();
    }

    private static Request parse(String text) {
        int seq =
                find(text, "\"seq\"\\s*:\\s*(\\d{1,9})").map(Integer::parseInt).orElse(0);
        String command = find(text, "\"command\"\\s*:\\s*\"(\\w+)\"").orElse("");
        try {
            JsonObject message = JsonParser.parseString(text).getAsJsonObject();
            JsonElement arguments = message.get("arguments");
            if (!message.has("seq")
                    || !message.has("command")
                    || !new JsonPrimitive("request").equals(message.get("type"))) {
                return new Request(
                        seq, command, new JsonObject(), "a request needs a seq, a command, and the type \"request\"");
            }
            return new Request(
                    message.get("seq").getAsInt(),
                    message.get("command").getAsString(),
                    arguments == null || arguments.isJsonNull() ? new JsonObject() : arguments.getAsJsonObject(),
                    null);
        } catch (RuntimeException | StackOverflowError malformed) {
            return new Request(
                    seq, command, new JsonObject(), "this is not a request in JSON: " + firstLine(malformed));
        }
    }

    private static Optional<String> find(String text, String pattern) {
        return Pattern.compile(pattern).matcher(text).results().findFirst().map(it -> it.group(1));
    }

    private static String firstLine(Throwable failure) {
        return String.valueOf(failure.getMessage())
                .lines()
                .findFirst()
                .orElse("")
                .replaceFirst("^[\\w.]+Exception: ", "");
    }

    /**
     * Converts a request's arguments to the given type.
     *
     * @throws Refusal if the arguments do not fit the type, or a required argument is missing
     */
    <T> T arguments(Request request, Class<T> type, String... required) {
        for (String name : required) {
            if (!request.arguments().has(name) || request.arguments().get(name).isJsonNull()) {
                throw new Refusal(request.command() + " needs the argument " + name);
            }
        }
        try {
            return gson.fromJson(request.arguments(), type);
        } catch (RuntimeException malformed) {
            throw new Refusal("the arguments of " + request.command() + " are malformed: " + firstLine(malformed));
        }
    }

    void respond(Request request, @Nullable Object body) {
        send(response(request, true), body);
    }

    /**
     * Sends an error response.
     *
     * @param isShown whether the editor should show the error even if the user did not type the request
     */
    void refuse(Request request, String why, boolean isShown) {
        JsonObject message = response(request, false);
        message.addProperty("message", why);
        // The editor treats {name} in "format" as a placeholder for an entry of "variables". So a message that contains
        // a brace is passed through such a placeholder instead.
        send(
                message,
                Map.of(
                        "error",
                        Map.of(
                                "id",
                                1,
                                "format",
                                why.contains("{") ? "{why}" : why,
                                "variables",
                                Map.of("why", why),
                                "showUser",
                                isShown)));
    }

    private static JsonObject response(Request request, boolean success) {
        JsonObject message = new JsonObject();
        message.addProperty("type", "response");
        message.addProperty("request_seq", request.seq());
        message.addProperty("success", success);
        message.addProperty("command", request.command());
        return message;
    }

    void event(String name, @Nullable Object body) {
        JsonObject message = new JsonObject();
        message.addProperty("type", "event");
        message.addProperty("event", name);
        send(message, body);
    }

    /**
     * Sends an output event.
     *
     * @param category one of the protocol's output categories, such as "console" or "stdout"
     */
    void output(String category, String text) {
        OutputEventArguments output = new OutputEventArguments();
        output.setCategory(category);
        output.setOutput(text);
        event("output", output);
    }

    private synchronized void send(JsonObject message, @Nullable Object body) {
        message.addProperty("seq", ++sent);
        if (body != null) {
            JsonElement tree = gson.toJsonTree(body);
            if (body instanceof DataBreakpointInfoResponse info && info.getDataId() == null) {
                // The protocol requires an explicit null here, but Gson leaves out all null fields.
                tree.getAsJsonObject().add("dataId", JsonNull.INSTANCE);
            }
            message.add("body", tree);
        }
        byte[] content = message.toString().getBytes(StandardCharsets.UTF_8);
        try {
            out.write(("Content-Length: " + content.length + "\r\n\r\n").getBytes(StandardCharsets.US_ASCII));
            out.write(content);
            out.flush();
        } catch (IOException editorHasLeft) {
            // The editor has gone. The reading thread finds that out too, at the end of the input.
        }
    }
}
