package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rebuilds the text that a {@code StringBuilder} or {@code StringBuffer} had at a position in a thread's record. */
final class BuilderText {
    private BuilderText() {}

    /**
     * Returns the builder's present text with each cut since a position undone, newest first, or null if the record no
     * longer has one of them. What was appended since the position is still at the end.
     *
     * @param events the thread's events about the builder, oldest first
     */
    static @Nullable String withCutsUndone(Object builder, List<EventIndex.Place> events, long position) {
        StringBuilder text = new StringBuilder(builder.toString());
        for (int at = events.size() - 1; at >= 0 && events.get(at).position() >= position; at--) {
            EventIndex.Place event = events.get(at);
            if (isCut(event)) {
                if (!(event.copy(false) instanceof String cut) || (int) event.event() > text.length()) {
                    return null;
                }
                text.setLength((int) event.event());
                text.append(cut);
            }
        }
        return text.toString();
    }

    /** Returns the position of the last cut before a position, or {@link Call#NEVER}. */
    static long lastCut(List<EventIndex.Place> events, long position) {
        return events.stream()
                .filter(it -> isCut(it) && it.position() < position)
                .mapToLong(EventIndex.Place::position)
                .max()
                .orElse(Call.NEVER);
    }

    static boolean isCut(EventIndex.Place event) {
        return Events.tag(event.event()) == EventLog.CUT;
    }
}
