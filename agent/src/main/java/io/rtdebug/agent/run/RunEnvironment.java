package io.rtdebug.agent.run;

import io.rtdebug.agent.attach.SocketPaths;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sets up a command's environment so that each JVM that the command starts loads the agent. */
final class RunEnvironment {
    static final String TOOL_OPTIONS = "JAVA_TOOL_OPTIONS";

    /**
     * The prefix with which the {@code rtdebug} script renames variables such as {@code JAVA_TOOL_OPTIONS}, so that
     * they do not apply to rtdebug's own JVM.
     */
    private static final String SET_ASIDE = "RTDEBUG_KEPT_";

    private RunEnvironment() {}

    /**
     * Creates the folder that this process shares with the command's JVMs, and sets the command's environment so that
     * those JVMs load the agent and find the folder.
     */
    static RunFolder prepare(
            ProcessBuilder command, File jar, List<String> options, @Nullable Path home, RunFolder.FrontEnd frontEnd)
            throws IOException {
        Path place = SocketPaths.forRun(home);
        // In -javaagent, whatever follows an equals sign is read as options, so a jar with an equals sign in its path
        // is copied into the shared folder.
        Path agent = jar.getPath().contains("=") ? place.resolve("rtdebug.jar") : jar.toPath();
        String flags = flags(agent, place);
        prepare(command.environment(), flags, home);
        RunFolder folder = RunFolder.create(place, options, frontEnd, command, flags);
        if (agent.startsWith(place)) {
            Files.copy(jar.toPath(), agent);
        }
        return folder;
    }

    // The folder is passed as a system property, not as an agent option, because an older rtdebug on the program's
    // class path would refuse that option.
    static String flags(Path jar, Path folder) {
        return quoted("-javaagent:" + jar) + " " + quoted("-D" + RunFolder.PROPERTY + "=" + folder);
    }

    /**
     * Quotes a flag for {@code JAVA_TOOL_OPTIONS}. The JVM splits that variable at blanks outside single or double
     * quotes, and has no escape character.
     */
    private static String quoted(String flag) {
        return flag.matches("[^\\s'\"]*") ? flag : '"' + flag.replace("\"", "\"'\"'\"") + '"';
    }

    /** Restores, in a copy of this process's environment, the variables that the {@code rtdebug} script has renamed. */
    static void restore(Map<String, String> environment) {
        for (String name : List.of(TOOL_OPTIONS, "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")) {
            if (!environment.getOrDefault(SET_ASIDE + name, "").isEmpty()) {
                RawVariables.copy(environment, SET_ASIDE + name, name, "");
            }
            environment.remove(SET_ASIDE + name);
        }
    }

    /** Turns a copy of this process's environment into the command's environment, by adding the agent's flags. */
    static void prepare(Map<String, String> environment, String flags, @Nullable Path home) {
        restore(environment);
        RawVariables.copy(
                environment, TOOL_OPTIONS, TOOL_OPTIONS, environment.containsKey(TOOL_OPTIONS) ? " " + flags : flags);
        // The path is made absolute, because a forked JVM may have another working folder.
        if (home != null) {
            environment.put("RTDEBUG_HOME", home.toAbsolutePath().toString());
        }
    }
}
