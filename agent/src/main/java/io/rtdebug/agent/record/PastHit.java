package io.rtdebug.agent.record;

import io.rtdebug.agent.breakpoint.Breakpoint;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A recorded event at which a breakpoint, a field watchpoint or a {@code catch} would have stopped the thread.
 *
 * @param extras the old and new values of the write, or the exception
 * @param doubt says why the record does not prove the stop; null if it does. A search passes many hits for each one
 *     that it shows, so the text is made only on demand
 */
record PastHit(
        long position,
        Breakpoint breakpoint,
        List<PastFrame.Extra> extras,
        @Nullable Supplier<String> doubt) {}
