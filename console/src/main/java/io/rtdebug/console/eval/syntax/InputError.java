package io.rtdebug.console.eval.syntax;

import io.rtdebug.console.error.Refusal;

/**
 * An error in Java that the user typed. Its message shows the offending line of the input, with carets under the error.
 */
public final class InputError extends Refusal {
    private static final long serialVersionUID = 1L;
    private static final int CONTEXT = 60;

    private final boolean unfinished;

    /**
     * Creates an error for the characters of {@code input} from {@code start}, inclusive, to {@code end}, exclusive.
     */
    public InputError(String message, String input, int start, int end) {
        this(message, input, start, end, false);
    }

    InputError(String message, String input, int start, int end, boolean unfinished) {
        super(message + caret(input, start, end));
        this.unfinished = unfinished;
    }

    /** Returns whether the input is only incomplete, so that further lines could make it valid. */
    public boolean isUnfinished() {
        return unfinished;
    }

    private static String caret(String input, int from, int to) {
        int start = Math.max(0, Math.min(from, input.stripTrailing().length()));
        int lineStart = Math.max(input.lastIndexOf('\n', start - 1) + 1, start - CONTEXT);
        int lineEnd = Math.min((input + "\n").indexOf('\n', start), start + 2 * CONTEXT);
        String line = input.substring(lineStart, lineEnd).replace('\t', ' ');
        return "\n  " + line + "\n  " + " ".repeat(start - lineStart)
                + "^".repeat(Math.max(1, Math.min(to, lineEnd) - start));
    }
}
