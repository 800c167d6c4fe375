package io.rtdebug.agent.config;

import io.rtdebug.console.model.BreakpointSpec;
import java.io.File;
import org.jspecify.annotations.Nullable;

/**
 * One {@code key=value} option, or one command from a config file.
 *
 * @param command the kind of command, whose arguments are in {@code value}; null for an ordinary option
 * @param origin where the option was written, for error messages
 * @param folder the folder that paths in the value are relative to: the config file's folder, or the folder in which
 *     {@code rtdebug run} was typed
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

    /**
     * Resolves a path from this option's value. A relative path is resolved against the option's folder, unless the
     * file exists only relative to the working folder.
     */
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
