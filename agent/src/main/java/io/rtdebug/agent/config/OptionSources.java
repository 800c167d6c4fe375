package io.rtdebug.agent.config;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.files.TextFiles;
import java.io.File;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the options that come from environment variables and the config file, rather than from the command line. */
final class OptionSources {
    private static final String DEFAULT_CONFIG = "rtdebug.conf";

    private OptionSources() {}

    static List<Option> ofEnvironment(Map<String, String> environment) {
        List<Option> given = OptionSplitter.split(environment.getOrDefault("RTDEBUG_OPTS", ""), "RTDEBUG_OPTS");
        String profile = environment.getOrDefault("RTDEBUG_PROFILE", "");
        if (!profile.isEmpty()) {
            given.add(0, Option.of("profile", profile, "RTDEBUG_PROFILE", null));
        }
        return given;
    }

    /**
     * Returns the options in the config file. That is the file named by {@code config=} in the given options, or else
     * {@code rtdebug.conf} in the given folder.
     *
     * @param notices receives a message if a file is skipped because it is not trusted
     */
    static List<Option> ofConfigFile(List<Option> given, File folder, List<String> notices) {
        File config = configFile(given, folder, notices);
        List<Option> inFile = config == null ? List.of() : ConfigFile.read(config);
        for (Option option : inFile) {
            if (option.command() == null && option.key().equals("config")) {
                throw new Refusal(
                        option.origin() + ": a config file cannot name another; give config= on the command line");
            }
        }
        return inFile;
    }

    private static @Nullable File configFile(List<Option> given, File folder, List<String> notices) {
        for (int i = given.size() - 1; i >= 0; i--) {
            if (given.get(i).key().equals("config") && !given.get(i).value().isEmpty()) {
                return given.get(i).file(given.get(i).value());
            }
        }
        File found = new File(folder.getAbsoluteFile(), DEFAULT_CONFIG);
        found = found.isFile() && folder.isAbsolute() ? found : new File(DEFAULT_CONFIG);
        if (!found.isFile()) {
            return null;
        }
        String distrust = TextFiles.whyUntrusted(found.toPath());
        if (distrust != null) {
            notices.add("skipped ./" + DEFAULT_CONFIG + ": " + distrust + "; name it with config= to use it anyway");
            return null;
        }
        return found;
    }
}
