package io.rtdebug.agent.config;

import io.rtdebug.console.error.Refusal;
import java.util.List;
import java.util.Locale;

/** Reads an amount of memory such as {@code 64m}. */
final class Sizes {
    private static final long LEAST_RECORD = 16 << 10;
    private static final int MAX_DIGITS = 12;

    private Sizes() {}

    static long recordLimit(String text) {
        int digits = 0;
        while (digits < text.length() && text.charAt(digits) >= '0' && text.charAt(digits) <= '9') {
            digits++;
        }
        String unit = text.substring(digits).strip().toLowerCase(Locale.ROOT);
        int power =
                List.of("", "k", "m", "g").indexOf(unit.endsWith("b") ? unit.substring(0, unit.length() - 1) : unit);
        if (power < 0 || digits == 0 || digits > MAX_DIGITS - 3 * power) {
            throw new Refusal("'" + text
                    + "' is not an amount of memory; write a whole number and k, m or g, as in recordLimit=256m");
        }
        long bytes = Long.parseLong(text.substring(0, digits)) << (10 * power);
        if (bytes < LEAST_RECORD) {
            throw new Refusal(
                    "'" + text + "' is too little to record anything; write at least 16k, as in recordLimit=256m");
        }
        return bytes;
    }
}
