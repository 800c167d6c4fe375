package io.rtdebug.agent.config;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.parse.LocationParser;
import java.util.List;

/**
 * A name in which {@code *} stands for any text, such as {@code com.acme.*}. It is matched without a regex, because
 * matching is done in the agent's premain, where regexes would slow down start-up.
 */
public record NamePattern(String text) {
    /**
     * Parses a pattern.
     *
     * @throws Refusal if no name could match the pattern
     */
    public static NamePattern of(String text) {
        if (!LocationParser.isQualifiedName(
                text.replace('*', 'x').replace('<', 'x').replace('>', 'x'))) {
            throw new Refusal("'" + text + "' is not a pattern of names; write, for example, com.acme.* or Cart*");
        }
        return new NamePattern(text.replace('$', '.'));
    }

    /** Returns whether the pattern matches the class or a class that encloses it, with or without the package. */
    public boolean matchesClass(String internalName) {
        int simple = internalName.lastIndexOf('/') + 1;
        String name = internalName.replace('/', '.').replace('$', '.');
        for (int end = name.length(); end > simple; end = name.lastIndexOf('.', end - 1)) {
            for (int start = 0; start < end; start = start < simple ? simple : (name + ".").indexOf('.', start) + 1) {
                if (matches(name.substring(start, end))) {
                    return true;
                }
            }
        }
        return false;
    }

    public boolean matches(String name) {
        int at = 0;
        int star = -1;
        int resumeAt = 0;
        for (int i = 0; i < name.length(); ) {
            if (at < text.length() && text.charAt(at) == '*') {
                star = at++;
                resumeAt = i;
            } else if (at < text.length() && text.charAt(at) == name.charAt(i)) {
                at++;
                i++;
            } else if (star >= 0) {
                at = star + 1;
                i = ++resumeAt;
            } else {
                return false;
            }
        }
        return text.substring(at).replace("*", "").isEmpty();
    }

    public static boolean anyMatchesClass(List<NamePattern> patterns, String internalName) {
        for (NamePattern pattern : patterns) {
            if (pattern.matchesClass(internalName)) {
                return true;
            }
        }
        return false;
    }
}
