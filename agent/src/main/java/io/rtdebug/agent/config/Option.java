package io.rtdebug.agent.config;

import io.rtdebug.console.model.BreakpointSpec;
import java.io.File;
import org.jspecify.annotations.Nullable;

/**
 * One {@code key=value}, or one command of a config file.
 *
 * @param command set for a command, whose arguments are the value
 * @param origin where it was written, for errors
 * @param folder what its paths are relative to: a config file's folder, or that of {@code run}
 */
record Option(
        String key,
        String value,
        BreakpointSpec.@Nullable Kind command,
        String origin,
        @Nullable File folder) {
    static Option of(String key, String value, String origin, @Nullable File folder) {
        String text = value.strip();
        boolean quoted = text.length() > 1
                && (text.charAt(0) == '"' || text.charAt(0) == '\'')
                && OptionSplitter.closingQuote(text, 0) == text.length() - 1;
        return new Option(key.strip(), quoted ? text.substring(1, text.length() - 1) : text, null, origin, folder);
    }

    /** A path in the value. It is relative to the option's folder, unless it exists only from the working folder. */
    File file(String path) {
        String slashed = new File(path).exists() ? path : path.replace('\\', '/');
        File file =
                new File(slashed.startsWith("~/") ? System.getProperty("user.home") + slashed.substring(1) : slashed);
        if (folder == null || file.isAbsolute()) {
            return file;
        }
        File beside = new File(folder, slashed);
        return beside.exists() || !file.exists() ? beside : file;
    }
}
