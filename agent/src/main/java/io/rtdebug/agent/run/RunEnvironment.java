package io.rtdebug.agent.run;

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

    // The folder is not an option of the agent: an older rtdebug on the program's class path would refuse that.
    static String flags(Path jar, Path folder) {
        return quoted("-javaagent:" + jar) + " " + quoted("-D" + RunFolder.PROPERTY + "=" + folder);
    }

    /** The JVM splits the variable at blanks outside quotes of either kind, and knows no escapes. */
    private static String quoted(String flag) {
        return flag.matches("[^\\s'\"]*") ? flag : '"' + flag.replace("\"", "\"'\"'\"") + '"';
    }

    /** Changes an environment that is a copy of ours. */
    static void prepare(Map<String, String> environment, String flags, @Nullable Path home) {
        for (String name : List.of(TOOL_OPTIONS, "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")) {
            String kept = environment.remove(SET_ASIDE + name);
            if (kept != null && !kept.isEmpty()) {
                environment.put(name, kept);
            }
        }
        environment.merge(TOOL_OPTIONS, flags, (users, ours) -> users + " " + ours);
        // A fork may have another working folder.
        if (home != null) {
            environment.put("RTDEBUG_HOME", home.toAbsolutePath().toString());
        }
    }
}
