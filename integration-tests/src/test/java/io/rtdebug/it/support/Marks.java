package io.rtdebug.it.support;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Line numbers by name: <code>{&#64;x}</code> stands for the number of the line marked <code>// &#64;x</code>. */
public final class Marks {
    private static final Pattern MARK = Pattern.compile("// @(\\w+)");
    private static final Pattern USE = Pattern.compile("\\{@(\\w+)}");

    private final Map<String, String> lines = new HashMap<>();

    public Marks(Collection<String> texts) {
        for (String text : texts) {
            String[] textLines = text.split("\n");
            for (int index = 0; index < textLines.length; index++) {
                String number = String.valueOf(index + 1);
                MARK.matcher(textLines[index]).results().forEach(mark -> lines.put(mark.group(1), number));
            }
        }
    }

    public String fill(String text) {
        return USE.matcher(text).replaceAll(use -> {
            if (!lines.containsKey(use.group(1))) {
                throw new IllegalArgumentException("no line is marked // @" + use.group(1));
            }
            return lines.get(use.group(1));
        });
    }
}
