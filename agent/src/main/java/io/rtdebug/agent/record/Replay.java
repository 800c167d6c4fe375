package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import org.jspecify.annotations.Nullable;

/** Follows the stack through one chunk's events. Nothing is run again. */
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

    /** The innermost call. Later events change it, unless it is frozen. */
    @Nullable
    Call top() {
        return top;
    }

    @Nullable
    Call frozen() {
        Call.freeze(top);
        return top;
    }

    /** After a line's event, the site of the one before it in the same call. */
    int previousLine() {
        return previousLine;
    }

    /** Takes the events before an index. */
    Replay upTo(int index) {
        while (next < index) {
            apply(next);
        }
        return this;
    }

    /** Takes the events up to the next line's, and gives its index; or the chunk's size if there is none. */
    int nextLine() {
        while (next < span.size) {
            if (apply(next) == EventLog.LINE) {
                return next - 1;
            }
        }
        return span.size;
    }

    /** Gives the event's tag. */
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
        // Such a constructor has ended by an exception, or this would be its BUILT.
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
