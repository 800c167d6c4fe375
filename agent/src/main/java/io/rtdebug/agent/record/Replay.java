package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds the call stack by applying, in order, the events of one chunk (a block of a thread's recorded events). None
 * of the program's code is run again.
 */
final class Replay {
    private final Span span;
    private final @Nullable Object @Nullable [] objects;
    private @Nullable Call top;
    private int previousLine;
    private int next;

    Replay(Span span) {
        this.span = span;
        objects = span.chunk.objects.get();
        top = span.chunk.stack;
    }

    /** Returns the innermost call. Later events modify that object, unless it is frozen (made immutable). */
    @Nullable
    Call top() {
        return top;
    }

    @Nullable
    Call frozen() {
        Call.freeze(top);
        return top;
    }

    /**
     * Returns the site (the numbered place in the code) of the line that ran before the line just applied, in the same
     * call. Returns {@link Call#NO_SITE} if the call has no earlier line.
     */
    int previousLine() {
        return previousLine;
    }

    /** Applies the events that have not been applied yet, up to but not including the given index. */
    Replay upTo(int index) {
        while (next < index) {
            apply(next);
        }
        return this;
    }

    /**
     * Applies events up to and including the next event that starts a line. Returns that event's index, or the chunk's
     * size if there is no such event.
     */
    int nextLine() {
        while (next < span.size) {
            if (apply(next) == EventLog.LINE) {
                return next - 1;
            }
        }
        return span.size;
    }

    /** Applies the event at an index, and returns the event's tag. */
    int apply(int index) {
        next = index + 1;
        long event = span.events[index];
        int tag = Events.tag(event);
        long position = span.first() + index;
        if (tag == EventLog.VALUE || tag > EventLog.RESULT) {
            return tag;
        }
        if (tag == EventLog.ENTER) {
            top = new Call(position, (int) event, top);
            if (objects != null && objects[index] != null) {
                top.storeObject(0, objects[index], position);
            }
            return tag;
        }
        // If a constructor is waiting for super(...) or this(...), and the current event is not the BUILT event that
        // reports the return of that call, then the constructor has ended by an exception.
        while (top != null && top.isInSuper && !(tag == EventLog.BUILT && (int) event != 0)) {
            top = top.caller;
        }
        if (top == null && tag == EventLog.LINE) {
            top = new Call(position, Call.NO_SITE, null);
        }
        if (top != null) {
            top = apply(event, index, top);
        }
        return tag;
    }

    private @Nullable Call apply(long event, int index, Call innermost) {
        int tag = Events.tag(event);
        if (tag == EventLog.RETURN || tag == EventLog.THROW || tag == EventLog.OVERFLOW) {
            return tag == EventLog.OVERFLOW ? null : innermost.caller;
        }
        Call call = innermost.changeable();
        long position = span.first() + index;
        switch (tag) {
            case EventLog.LINE -> {
                previousLine = call.lineSite;
                call.lineSite = (int) event;
                call.lineAt = position;
            }
            case EventLog.LOCAL -> call.store(Events.slot(event), (int) event, position);
            case EventLog.LOCAL_OBJECT ->
                call.storeObject(Events.slot(event), objects == null ? Held.LOST : objects[index], position);
            case EventLog.BUILT -> {
                call.isInSuper = false;
                call.storeObject(0, objects == null ? Held.LOST : objects[index], position);
            }
            case EventLog.SUPER -> call.isInSuper = true;
            default -> {}
        }
        return call;
    }
}
