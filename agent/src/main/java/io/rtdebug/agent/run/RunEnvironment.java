package io.rtdebug.agent.run;

import io.rtdebug.agent.attach.SocketPaths;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The environment in which each JVM that a command starts takes the agent. */
final class RunEnvironment {
    static final String TOOL_OPTIONS = "JAVA_TOOL_OPTIONS";

    /** The {@code rtdebug} script moves the JVM's variables here, so that they do not apply to our own JVM. */
    private static final String SET_ASIDE = "RTDEBUG_KEPT_";

    private RunEnvironment() {}

    /** Makes a run's folder, and has a command's JVMs find it. */
    static RunFolder prepare(
            ProcessBuilder command, File jar, List<String> options, @Nullable Path home, RunFolder.FrontEnd frontEnd)
            throws IOException {
        Path place = SocketPaths.forRun(home);
        // The JVM takes what follows an equals sign for the agent's options.
        Path agent = jar.getPath().contains("=") ? place.resolve("rtdebug.jar") : jar.toPath();
        String flags = flags(agent, place);
        prepare(command.environment(), flags, home);
        RunFolder folder = RunFolder.create(place, options, frontEnd, command, flags);
        if (agent.startsWith(place)) {
            Files.copy(jar.toPath(), agent);
        }
        return folder;
    }

    // The folder is not an option of the agent: an older rtdebug on the program's class path would refuse that.
    static String flags(Path jar, Path folder) {
        return quoted("-javaagent:" + jar) + " " + quoted("-D" + RunFolder.PROPERTY + "=" + folder);
    }

    /** The JVM splits the variable at blanks outside quotes of either kind, and knows no escapes. */
    private static String quoted(String flag) {
        return flag.matches("[^\\s'\"]*") ? flag : '"' + flag.replace("\"", "\"'\"'\"") + '"';
    }

    /** Gives a copy of our environment the variables that the script has set aside. */
    static void restore(Map<String, String> environment) {
        for (String name : List.of(TOOL_OPTIONS, "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")) {
            if (!environment.getOrDefault(SET_ASIDE + name, "").isEmpty()) {
                RawVariables.copy(environment, SET_ASIDE + name, name, "");
            }
            environment.remove(SET_ASIDE + name);
        }
    }

    /** Changes an environment that is a copy of ours. */
    static void prepare(Map<String, String> environment, String flags, @Nullable Path home) {
        restore(environment);
        RawVariables.copy(
                environment, TOOL_OPTIONS, TOOL_OPTIONS, environment.containsKey(TOOL_OPTIONS) ? " " + flags : flags);
        // A fork may have another working folder.
        if (home != null) {
            environment.put("RTDEBUG_HOME", home.toAbsolutePath().toString());
        }
    }
}
