package io.rtdebug.agent.boot.bridge;

import org.jspecify.annotations.Nullable;

/**
 * Appends the events of {@link JdkRecording} and {@link ArrayRecording} to the current thread's log, within its ration.
 */
final class JdkEvents {
    /** The memory that a word of the log takes, and that a copy of a text or an array takes besides its contents. */
    private static final int WORD_BYTES = 12;

    private static final int COPY_BYTES = 36;

    private JdkEvents() {}

    @ForceInline
    static EventLog log() {
        long thread = Recording.threadId();
        EventLog log = Recording.recent(thread);
        return log.threadId == thread ? log : Recording.log();
    }

    @ForceInline
    static @Nullable EventLog following() {
        EventLog log = log();
        return log.followsJdk ? log : null;
    }

    /**
     * Like {@link #following}, but also returns null if the ration is used up, which makes a busy library's writes
     * cheap.
     */
    @ForceInline
    static @Nullable EventLog rationed() {
        EventLog log = log();
        return log.followsJdk && log.size != log.gapEnd ? log : null;
    }

    /**
     * Appends an event of one word, or a write with its old and its new value. All loads come before the first store,
     * since some processors make a load wait for every earlier store.
     */
    @ForceInline
    private static void append(
            EventLog log,
            int words,
            long event,
            @Nullable Object target,
            long old,
            long now,
            @Nullable Object oldObject,
            @Nullable Object newObject) {
        do {
            long[] events = log.events;
            int at = log.size;
            int ration = log.ration;
            @Nullable Object[] objects = log.objects.get();
            if (at + 2 < events.length && objects != null && at + 2 < objects.length) {
                objects[at] = target;
                if (oldObject != null) {
                    objects[at + 1] = oldObject;
                }
                if (newObject != null) {
                    objects[at + 2] = newObject;
                }
                events[at] = event;
                if (words > 1) {
                    events[at + 1] = old;
                    events[at + 2] = now;
                }
                log.ration = ration - words;
                log.size = at + words;
                return;
            }
        } while (log.openForJdk());
    }

    @DontInline
    static void note(EventLog log, int tag, int payload, @Nullable Object target) {
        boolean isInGap = log.size == log.gapEnd || tag == EventLog.GAP;
        append(log, 1, Recording.event(tag, EventLog.BY_JDK, payload), target, 0, 0, null, null);
        log.gapEnd = isInGap ? log.size : -1;
    }

    /** Returns whether the ration allows some more words. If it does not, the log says that writes are missing. */
    @ForceInline
    static boolean mayLog(EventLog log, int words) {
        if (log.hasRation(words)) {
            return true;
        }
        if (log.size != log.gapEnd) {
            log.forfeit();
            note(log, EventLog.GAP, 0, null);
        }
        return false;
    }

    @DontInline
    static void write(EventLog log, int tag, Object target, int key, long old, long now) {
        if (mayLog(log, EventLog.WRITE_WORDS)) {
            long event = Recording.event(tag, EventLog.BY_JDK | HeapRecording.spareBits(old, now), key);
            append(
                    log,
                    EventLog.WRITE_WORDS,
                    event,
                    target,
                    old >>> EventLog.SPARE_BITS,
                    now >>> EventLog.SPARE_BITS,
                    null,
                    null);
        }
    }

    @DontInline
    static void write(EventLog log, int tag, Object target, int key, @Nullable Object old, @Nullable Object now) {
        if (mayLog(log, EventLog.WRITE_WORDS)) {
            append(log, EventLog.WRITE_WORDS, Recording.event(tag, EventLog.BY_JDK, key), target, 0, 0, old, now);
        }
    }

    @DontInline
    static void made(EventLog log, Object object) {
        if (mayLog(log, 1)) {
            append(log, 1, Recording.event(EventLog.MADE, EventLog.BY_JDK, 0), object, 0, 0, null, null);
        }
    }

    /** Returns how many words of the log take as much memory as a copy of so many bytes. */
    static long wordsFor(long bytes) {
        return (bytes + COPY_BYTES) / WORD_BYTES;
    }

    /**
     * Logs an event whose values are copies, followed by empty words that make the copies count towards the record's
     * limit.
     */
    static void writeCopies(
            EventLog log, int tag, Object target, int from, @Nullable Object old, @Nullable Object now, long words) {
        write(log, tag, target, from, old, now);
        log.ration -= (int) words;
        for (long left = words; left > 0; ) {
            long[] events = log.events;
            int at = log.size;
            for (; left > 0 && at < events.length; left--) {
                events[at++] = 0;
            }
            log.size = at;
            left = left > 0 && !log.openForJdk() ? 0 : left;
        }
    }

    /** Logs that an object is changed in a way that is not recorded, unless the newest event says just that. */
    static void handed(EventLog log, Object target) {
        int last = log.size - 1;
        long[] events = log.events;
        @Nullable Object[] objects = log.objects.get();
        if (last < 0
                || last >= events.length
                || objects == null
                || objects[last] != target
                || events[last] != Recording.event(EventLog.HANDED, EventLog.BY_JDK, 0)) {
            // These events are not rationed, so a thread that runs no recorded code stops them with its other events.
            if (log.hasRation(1) || log.hasRunRecordedCode) {
                note(log, EventLog.HANDED, 0, target);
            }
        }
    }
}
