package io.rtdebug.it.support;

/** Generates methods of a given length, with twelve variables and a call on each line. */
public final class LongMethods {
    private static final int VARIABLES = 12;

    private LongMethods() {}

    /**
     * Returns the body of a method that takes {@code n} and returns an {@code int}. The middle line is marked
     * {@code @middle}, and the last line {@code @last} (see {@link Marks}).
     */
    public static String body(int lines, String beforeTheLast) {
        int variables = Math.min(VARIABLES, lines - 1);
        StringBuilder body = new StringBuilder();
        for (int line = 0; line < lines - 1; line++) {
            body.append(
                    line < variables
                            ? "int v%d = n * %d;".formatted(line, line + 3)
                            : "v%d = Math.max(v%d, n) ^ v%d;"
                                    .formatted(line % variables, (line + 1) % variables, (line + 5) % variables));
            body.append(line == lines / 2 ? " // @middle\n" : "\n");
        }
        return body + beforeTheLast + "return v0 + v" + (variables - 1) + "; // @last\n";
    }
}
