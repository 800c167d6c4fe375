package io.rtdebug.agent.dap;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.run.EditorRun;
import io.rtdebug.console.error.Refusal;
import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the launch or attach configuration that the user has written in an editor. Unknown keys are ignored, because
 * editors add keys of their own.
 */
final class LaunchArguments {
    private LaunchArguments() {}

    /**
     * Prepares the command of a launch configuration, without starting it.
     *
     * @throws Refusal if the configuration is invalid, or its program or working folder is not found
     */
    static EditorRun run(File jar, JsonObject given) {
        List<String> command = given.get("command") instanceof JsonArray words ? texts(words, "command") : List.of();
        if (command.isEmpty()) {
            throw new Refusal(
                    "launch needs a command as a list of words; write, for example, \"command\": [\"mvn\", \"test\"]");
        }
        Map<String, @Nullable String> variables = new HashMap<>();
        JsonElement env = orNull(given, "env");
        if (env != null && !env.isJsonObject()) {
            throw new Refusal("env is an object; write, for example, \"env\": {\"TZ\": \"UTC\"}");
        }
        if (env != null) {
            env.getAsJsonObject()
                    .asMap()
                    .forEach((name, value) -> variables.put(name, value.isJsonNull() ? null : text(value, "env")));
        }
        JsonElement cwd = orNull(given, "cwd");
        return new EditorRun(
                jar,
                command,
                new File(cwd == null ? "" : text(cwd, "cwd")).getAbsoluteFile(),
                variables,
                options(given));
    }

    private static List<String> options(JsonObject given) {
        List<String> options = new ArrayList<>();
        JsonElement record = orNull(given, "record");
        for (String classes : record == null ? List.<String>of() : texts(record, "record")) {
            options.add("record=" + (classes.equals("true") ? "on" : classes.equals("false") ? "off" : classes));
        }
        JsonElement written = orNull(given, "options");
        if (written instanceof JsonObject byKey) {
            byKey.asMap().forEach((key, values) -> texts(values, "options").forEach(it -> options.add(key + "=" + it)));
        } else if (written != null) {
            options.addAll(written.isJsonArray() ? texts(written, "options") : Options.split(text(written, "options")));
        }
        return options;
    }

    static long processId(JsonObject given) {
        JsonElement id = orNull(given, "processId");
        if (id == null || !text(id, "processId").matches("\\d{1,10}")) {
            throw new Refusal("attach needs a processId, which is a number; 'rtdebug ps' lists the JVMs");
        }
        return id.getAsLong();
    }

    static boolean wantsNoDebugging(JsonObject given) {
        return new JsonPrimitive(true).equals(given.get("noDebug"));
    }

    private static @Nullable JsonElement orNull(JsonObject given, String key) {
        return given.has(key) && !given.get(key).isJsonNull() ? given.get(key) : null;
    }

    private static List<String> texts(JsonElement oneOrMany, String key) {
        return (oneOrMany instanceof JsonArray many ? many.asList() : List.of(oneOrMany))
                .stream().map(it -> text(it, key)).toList();
    }

    private static String text(JsonElement value, String key) {
        if (!value.isJsonPrimitive()) {
            throw new Refusal(key + ": " + value + " is not text");
        }
        return value.getAsString();
    }
}
