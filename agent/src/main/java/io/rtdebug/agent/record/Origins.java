package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.render.Listing;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/**
 * Implements the {@code origin} command: finds the recorded write that produced the value which a local variable, a
 * cell (a field or an array element) or an expression has at a given moment. A position is the index of an event in the
 * thread's record.
 */
final class Origins {
    private final RecordedMoment from;
    private final Walk walk;
    private final Timeline timeline;
    private final String name;

    /** @param name the variable, field or element, as the user typed it */
    Origins(RecordedMoment from, String name) {
        this.from = from;
        this.name = name;
        walk = from.walk;
        timeline = walk.timeline;
    }

    Moment.Origin ofLocal(int level) {
        Call call = from.callAt(level);
        if (call == null) {
            throw new Refusal("this frame is not recorded, so the record does not have where " + name
                    + " came from; 'retry' runs it again, recorded if 'record' covers its class");
        }
        PastFrame frame = new PastFrame(call, timeline.heap.at(from.position), walk);
        VariableLayout.Local local = variable(frame);
        long store = call.storedAt(local.slot());
        if (store == Call.NEVER || !timeline.has(store)) {
            throw notInRecord();
        }
        Call before = timeline.stackAfter(store - (local.descriptor().matches("[JD]") ? 2 : 1));
        Call storing = Objects.requireNonNull(timeline.stackAfter(store));
        Moment.Effect written = effect("new", call.value(local.slot(), local.descriptor()), store + 1);
        if (isCaptured(frame, local)) {
            throw new Refusal(name
                    + " was captured when this lambda was made; ask for its origin in the method that declares it");
        }
        if (storing.lineSite == Call.NO_SITE || name.equals("this")) {
            return new Moment.Origin(passedBy(storing, frame), null, written);
        }
        boolean hadValue = before != null
                && before.id == storing.id
                && new PastFrame(storing, written.past(), walk).scope().locals().contains(local);
        return new Moment.Origin(
                toLineOf(
                        storing,
                        (Events.number(timeline.event(store)) & Events.BY_DEBUGGER) != 0
                                ? "it was assigned from the console, at this line"
                                : resultOfACall(store)),
                hadValue && before != null
                        ? effect("old", before.value(local.slot(), local.descriptor()), store)
                        : null,
                written);
    }

    /**
     * Finds the local variable with the name that was asked for. The search covers the scopes from the start of the
     * frame's line to the end of the method, because at a stop in the middle of a line the variable may have come into
     * scope since the line began.
     */
    private VariableLayout.Local variable(PastFrame frame) {
        MethodCode method = frame.method();
        method.findNames();
        return IntStream.range(frame.site().instruction(), method.size())
                .boxed()
                .flatMap(it -> method.scope(it).locals().stream())
                .filter(it -> it.name().equals(name) || it.name().equals("val$" + name))
                .findFirst()
                .orElseThrow(() -> new Refusal(name
                        + " was captured when its object was made; ask for its origin in the method that declares it"));
    }

    /**
     * Returns whether the frame is a lambda's body and the local is a value that the lambda captured. The body takes
     * the captured values as its first parameters.
     */
    private static boolean isCaptured(PastFrame frame, VariableLayout.Local local) {

        return Objects.requireNonNull(frame.site().owner().code()).methods().stream()
                .flatMap(it -> IntStream.range(0, it.size()).mapToObj(it::instruction))
                .anyMatch(it -> it instanceof InvokeDynamicInsnNode lambda
                        && lambda.bsmArgs.length > 1
                        && lambda.bsmArgs[1] instanceof Handle body
                        && body.getName().startsWith("lambda$")
                        && (body.getName() + body.getDesc()).equals(frame.site().method())
                        && local.slot() < (Type.getArgumentsAndReturnSizes(lambda.desc) >> 2) - 1);
    }

    private Moment.Move passedBy(Call callee, Frame frame) {
        Call caller = callee.caller;
        while (caller != null && caller.lineSite == Call.NO_SITE) {
            caller = caller.caller;
        }
        if (caller != null) {
            return toLineOf(caller, "a call under this line passed it to " + Listing.method(frame));
        }
        long first = timeline.lineAfter(callee.id, (replay, call) -> call.id == callee.id);
        return from.moveTo(
                first == Call.NEVER ? walk.present : first,
                "it was passed to " + Listing.method(frame) + " by code that is not recorded");
    }

    Moment.Origin of(Cell cell) {
        long position = from.isPresent() ? timeline.end : from.position;
        HeapHistory.Histories histories = timeline.heap.of(cell);
        CellHistory own = histories.own();
        int last = own.countBefore(position) - 1;
        long written = own.knownAt(position);
        Object value = last >= 0 ? own.value(last, true) : own.first;
        Past.Reading then = timeline.heap.at(position).read(cell, cell.value());
        if (timeline.heap.unseen.areLost(written, position)) {
            throw new Refusal("the record let go of its objects when memory ran short, so it does not have where "
                    + name + " came from");
        }
        if (written != Call.NEVER && HeapHistory.isSame(value, then.value(), own.descriptor) && !then.isNow()) {
            return new Moment.Origin(
                    toLineOf(
                            written,
                            last >= 0
                                    ? howWritten(written)
                                    : "nothing recorded has written it since its object was made here"),
                    last >= 0 ? effect("old", own.value(last, false), written) : null,
                    effect("new", value, written + EventLog.WRITE_WORDS));
        }
        long handed = own.handedBetween(written, position);
        if (handed != Call.NEVER && histories.ofOthers().writes.isEmpty() && !then.isNow()) {
            return new Moment.Origin(
                    toLineOf(handed, "this line gave it to the JDK to write, which is not recorded"),
                    null,
                    effect("new", then.value(), position));
        }
        throw whyUnknown(histories, last >= 0 ? written : Call.NEVER);
    }

    private @Nullable String howWritten(long write) {
        return Events.isAside(timeline.event(write)) ? "this line gave it to the JDK to write" : resultOfACall(write);
    }

    /**
     * Goes back through the writes that an expression depends on, newest first, to the one before which the expression
     * gave something else. Writes that made no difference, as when a map grows its table, are passed over.
     */
    Moment.Origin of(Function<Past, Moment.Answer> expression) {
        HeapHistory.View start = timeline.heap.at(from.isPresent() ? timeline.end : from.position);
        Moment.Answer answer = expression.apply(start);
        Past.Reading value = answer.reading();
        if (value == null || value.isNow()) {
            throw new Refusal("the record cannot prove what " + name + " is at this moment, nor where it came from");
        }
        for (HeapHistory.View view = start; view.latestSource != Call.NEVER; ) {
            long write = view.latestSource;
            // In the middle of one of its own methods, a container of the JDK is not fit to be asked.
            long before = Events.isAside(timeline.event(write)) ? timeline.ownEventBefore(write) + 1 : write;
            HeapHistory.View earlier = timeline.heap.at(before);
            Moment.Answer was = expression.apply(earlier);
            Past.Reading old = was.reading();
            boolean isUnproved = old != null && old.isNow();
            Cell holder = start.lastWritten;
            if (old == null && holder != null && holds(start, holder, value.value())) {
                // Until here the way to the value did not exist, but the value may have been put in its place earlier.
                Moment.Origin put = of(holder);
                return put.old() != null && put.old().value() == null
                        ? new Moment.Origin(put.move(), null, put.written())
                        : put;
            }
            if (isUnproved || view.isRewritten || !was.key().equals(answer.key())) {
                String remark = !isUnproved
                        ? resultOfACall(write)
                        : earlier.isTooEarly
                                ? "an object that it depends on was made here"
                                : "this line changed something that it depends on, but the record cannot prove what it was before";
                return new Moment.Origin(
                        toLineOf(write, remark),
                        old == null || isUnproved ? null : effect("old", old.value(), earlier),
                        effect("new", value.value(), start));
            }
            view = earlier;
        }
        throw notInRecord();
    }

    private static boolean holds(Past past, Cell cell, @Nullable Object value) {
        return HeapHistory.isSame(
                past.read(cell, cell.value()).value(), value, cell.type().descriptorString());
    }

    private Refusal whyUnknown(HeapHistory.Histories histories, long lastWrite) {
        boolean isShared = !histories.ofOthers().writes.isEmpty();
        Call writer = lastWrite == Call.NEVER ? null : timeline.stackAfter(lastWrite);
        if (!isShared && histories.own().madeAt == Call.NEVER && writer == null) {
            return notInRecord();
        }
        return new Refusal(name + " may have been written last by "
                + (isShared ? "another thread" : "the JDK, a library, the console or other code that is not recorded")
                + (writer == null
                        ? ""
                        : ", though this thread's record has a write at "
                                + Listing.position(new PastFrame(writer, timeline.heap.at(lastWrite), walk)))
                + (isShared
                        ? "; 'watch field' stops any thread that writes a field"
                        : "; for a library, 'record PATTERN' takes its classes too"));
    }

    private Refusal notInRecord() {
        return new Refusal("the record has no write of " + name
                + ": that came before its start, or from code that is not recorded");
    }

    /**
     * Returns a hint on how to step into the call that returned just before the write at the given position, or null if
     * the write does not directly follow such a return.
     */
    private @Nullable String resultOfACall(long write) {
        long end = timeline.ownEventBefore(write);
        // A store to a long or double local is recorded as two events. The event for the value's upper half lies
        // between the return and the write.
        end -= timeline.has(end) && Events.tag(timeline.event(end)) == EventLog.LOCAL ? 1 : 0;
        Call callee = timeline.has(end - 1) && Events.tag(timeline.event(end)) == EventLog.RETURN
                ? timeline.stackAfter(end - 1)
                : null;

        return callee == null
                        || callee.lineSite == Call.NO_SITE
                        || walk.site(callee.lineSite).methodName().equals("<clinit>")
                ? null
                : "this line called " + Listing.method(new PastFrame(callee, timeline.heap.at(end), walk))
                        + " just before; 'step' goes into its calls";
    }

    private Moment.Move toLineOf(long event, @Nullable String remark) {
        Call call = timeline.stackAfter(event);
        // Move out to the caller if the call has no line, as in an anonymous class's constructor. The creation of an
        // object is also attributed to the line that called its constructor.
        boolean isMaking = Events.tag(timeline.event(event)) == EventLog.BUILT;
        while (call != null
                && call.caller != null
                && (call.lineSite == Call.NO_SITE
                        || (isMaking && walk.site(call.lineSite).methodName().equals("<init>")))) {
            call = call.caller;
        }
        if (call == null || call.lineSite == Call.NO_SITE) {
            throw notInRecord();
        }
        return toLineOf(call, remark);
    }

    private Moment.Move toLineOf(Call call, @Nullable String remark) {
        if (!timeline.has(call.lineAt)) {
            throw new Refusal(
                    name + " came from " + Listing.position(new PastFrame(call, timeline.heap.at(from.position), walk))
                            + ", but that line began before the start of the record");
        }
        return from.moveTo(call.lineAt, remark);
    }

    private Moment.Effect effect(String label, @Nullable Object value, long position) {
        return effect(label, value, timeline.heap.at(position));
    }

    static Moment.Effect effect(String label, @Nullable Object value, Past past) {
        return new Moment.Effect(label, value == Held.LOST ? null : value, value != Held.LOST, past);
    }
}
