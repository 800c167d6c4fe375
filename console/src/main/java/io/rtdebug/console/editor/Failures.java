package io.rtdebug.console.editor;

import io.rtdebug.console.render.Exceptions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** Converts an exception to the form that an editor shows. */
final class Failures {
    private static final int FRAMES_OF_A_TRACE = 100;

    private Failures() {}

    /** Describes the exception, followed by its causes. */
    static List<Requests.Failure> chain(Throwable thrown, boolean isUnhandled) {
        return Exceptions.chain(thrown).stream().map(it -> of(it, isUnhandled)).toList();
    }

    private static Requests.Failure of(Throwable thrown, boolean isUnhandled) {
        String description = Exceptions.describe(thrown);
        int colon = description.indexOf(": ");
        String trace = Arrays.stream(thrown.getStackTrace())
                .limit(FRAMES_OF_A_TRACE)
                .map(it -> "\n\tat " + it)
                .collect(Collectors.joining());
        return new Requests.Failure(
                thrown.getClass().getName(),
                colon < 0 ? null : description.substring(colon + 2),
                description + trace,
                isUnhandled);
    }
}
