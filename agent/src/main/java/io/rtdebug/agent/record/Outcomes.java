package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Moment;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Reads from a thread's record what a call returned or threw. A position is the index of an event in the record. */
final class Outcomes {
    private Outcomes() {}

    /**
     * Returns the position of the event that ends a call, or {@link Call#NEVER} if the record has none.
     *
     * @param from a position at which the call is running
     */
    static long endOf(Timeline timeline, long callId, long from) {
        for (Span span : timeline.spans()) {
            Call atEnd = span.end() == timeline.end ? null : timeline.spanOf(span.end()).chunk.stack;
            if (span.end() > from && (atEnd == null || atEnd.find(callId) == null)) {
                Replay replay = new Replay(span);
                for (int index = (int) Math.max(0, from - span.first()); index < span.size; index++) {
                    if (ends(Events.tag(span.events[index]), replay.upTo(index).top(), callId)) {
                        return span.first() + index;
                    }
                }
                break;
            }
        }
        return Call.NEVER;
    }

    private static boolean ends(int tag, @Nullable Call innermost, long callId) {
        // An exception from super(...) ends a constructor without an event. The next event is its caller's.
        Call call = innermost;
        while (call != null && call.isInSuper && call.id != callId) {
            call = call.caller;
        }
        return call != null
                && call.id == callId
                && (tag == EventLog.CAUGHT ? call.isInSuper : tag == EventLog.RETURN || PastThrows.isOfException(tag));
    }

    /**
     * Returns the value or the exception with which the event at a position ends a frame's call, or null if it has
     * none.
     *
     * @param prefix the text to put before "returned" or "threw" in the label
     */
    static Moment.@Nullable Effect at(Timeline timeline, long position, Frame frame, String prefix) {
        boolean threw = Events.tag(timeline.event(position)) != EventLog.RETURN;
        String type = threw
                ? "Ljava/lang/Throwable;"
                : Type.getReturnType(frame.methodDescriptor()).getDescriptor();
        if (type.equals("V")) {
            return null;
        }
        Object value = value(timeline, position, type);
        return value instanceof Leave
                ? null
                : Origins.effect(prefix + (threw ? "threw" : "returned"), value, timeline.heap.at(position + 1));
    }

    /**
     * Returns the value that the event at a position stored in a local or returned. The upper half of a long or a
     * double is in the preceding event.
     */
    static @Nullable Object value(Timeline timeline, long position, String descriptor) {
        Span span = timeline.spanOf(position);
        if (SlotValues.isReference(descriptor)) {
            return span.object((int) (position - span.first()));
        }
        int upper = descriptor.matches("[JD]") ? (int) timeline.event(position - 1) : 0;
        return SlotValues.fromBits(descriptor, Events.join(upper, (int) timeline.event(position)));
    }
}
