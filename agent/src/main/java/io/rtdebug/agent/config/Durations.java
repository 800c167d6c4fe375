package io.rtdebug.agent.config;

import io.rtdebug.console.error.Refusal;
import java.util.Map;

/** Reads a length of time such as {@code 30s}. */
final class Durations {
    private static final Map<String, Long> MILLIS_PER_UNIT =
            Map.of("ms", 1L, "", 1000L, "s", 1000L, "m", 60_000L, "h", 3_600_000L);
    private static final int MAX_DIGITS = 9;

    private Durations() {}

    static long millis(String text) {
        int digits = 0;
        while (digits < text.length() && text.charAt(digits) >= '0' && text.charAt(digits) <= '9') {
            digits++;
        }
        Long unit = MILLIS_PER_UNIT.get(text.substring(digits).strip());
        if (unit == null || digits == 0 || digits > MAX_DIGITS) {
            throw new Refusal("'" + text
                    + "' is not a length of time; write a whole number and ms, s, m or h, as in timeout=30s");
        }
        return Long.parseLong(text.substring(0, digits)) * unit;
    }
}
