package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import java.util.function.LongPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what editors call a hit count: {@code 5} or {@code == 5}, {@code > 5}, {@code % 5} and the like. */
final class HitCondition {
    private static final Pattern FORM = Pattern.compile("\\s*(==?|>=?|<=?|!=|%|)\\s*(\\d{1,18})\\s*");

    private HitCondition() {}

    /**
     * Returns a predicate that tells, given n, whether the breakpoint applies at its nth hit. Hits count from 1, and
     * only those at which the breakpoint's condition holds are counted.
     */
    static LongPredicate parse(@Nullable String text) {
        if (text == null || text.isBlank()) {
            return hit -> true;
        }
        Matcher form = FORM.matcher(text);
        if (!form.matches() || (form.group(1).equals("%") && Long.parseLong(form.group(2)) == 0)) {
            throw new Refusal("'" + text + "' is not a hit count; write, for example, 5, >= 5 or % 5");
        }
        long count = Long.parseLong(form.group(2));
        return switch (form.group(1)) {
            case ">" -> hit -> hit > count;
            case ">=" -> hit -> hit >= count;
            case "<" -> hit -> hit < count;
            case "<=" -> hit -> hit <= count;
            case "!=" -> hit -> hit != count;
            case "%" -> hit -> hit % count == 0;
            default -> hit -> hit == count;
        };
    }
}
