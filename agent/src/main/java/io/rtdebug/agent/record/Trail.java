package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.code.CoverageProbes;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.config.NamePattern;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Implements the {@code trail} command: lists the last recorded lines before a position, with what each line wrote and
 * returned. A position is the index of an event in the thread's record.
 */
final class Trail {
    private static final int MOST_EFFECTS = 8;

    private final Walk walk;
    private final Timeline timeline;
    private final long end;
    private final @Nullable NamePattern classes;
    private final Map<Integer, Boolean> isListed = new HashMap<>();
    private final List<Row> rows = new ArrayList<>();
    /** For each call, by the call's id, the {@link Row} of the line that the call is executing. */
    private final Map<Long, Row> current = new HashMap<>();

    /**
     * One execution of a line.
     *
     * @param isFirst whether this is the first line of its call
     * @param effects for each variable, field or array element that the line wrote, the position of the last write;
     *     also the position of the line's return or throw. Earlier writes are not kept, because a loop may stay on one
     *     line for a long time
     */
    private record Row(Call call, boolean isFirst, Map<Subject, Long> effects) {}

    /** Identifies what an event wrote to. It uses the object's identity hash, so none of the program's code runs. */
    private record Subject(int tag, int key, int identity) {}

    /**
     * @param end the position after the last event that has happened
     * @param classes a pattern for the classes whose lines are listed, or null for all
     */
    Trail(Walk walk, long end, @Nullable String classes) {
        this.classes = classes == null ? null : NamePattern.of(classes);
        this.walk = walk;
        this.end = end;
        timeline = walk.timeline;
    }

    /**
     * Returns the last {@code count} lines, oldest first.
     *
     * @param before only lines that start before this position are listed
     */
    List<Moment.Line> last(int count, long before) {
        long first = firstOf(count, before);
        for (Span span : timeline.spans()) {
            if (span.end() > first && span.first() < end) {
                gather(span, (int) Math.max(0, first - span.first()), before);
            }
        }
        return rows.stream().map(this::line).toList();
    }

    private long firstOf(int count, long before) {
        List<Long> lines = new ArrayList<>();
        timeline.lineBefore(before, span -> lines.size() < count, (replay, call) -> {
            if (lists(replay, call)) {
                lines.add(call.lineAt);
            }
            return false;
        });
        Collections.sort(lines);
        return lines.isEmpty() ? before : lines.get(Math.max(0, lines.size() - count));
    }

    private boolean lists(Replay replay, Call call) {
        NamePattern pattern = classes;
        return (pattern == null
                        || isListed.computeIfAbsent(
                                call.lineSite,
                                site -> pattern.matchesClass(
                                        walk.site(site).owner().name())))
                && timeline.isStep(replay, call);
    }

    private void gather(Span span, int from, long before) {
        Replay replay = new Replay(span).upTo(from);
        for (int index = from; index < Math.min(span.size, end - span.first()); index++) {
            Call acting = replay.top();
            long event = span.events[index];
            int tag = replay.apply(index);
            Call call = tag == EventLog.RETURN || tag == EventLog.THROW ? acting : replay.top();
            Row row = call == null ? null : current.get(call.id);
            if (tag == EventLog.LINE && call != null && call.lineAt < before && lists(replay, call)) {
                row = new Row(
                        Objects.requireNonNull(replay.frozen()),
                        replay.previousLine() == Call.NO_SITE && call.entrySite != Call.NO_SITE,
                        new LinkedHashMap<>());
                rows.add(row);
                current.put(call.id, row);
            } else if (row != null && (tag == EventLog.LOCAL || tag == EventLog.LOCAL_OBJECT)) {
                note(row, new Subject(EventLog.LOCAL, Events.slot(event), 0), span.first() + index);
            } else if (row != null && Events.isWrite(tag) && !Events.isAside(event)) {
                note(
                        row,
                        new Subject(tag, (int) event, System.identityHashCode(span.object(index))),
                        span.first() + index);
            } else if (row != null && (tag == EventLog.RETURN || tag == EventLog.THROW)) {
                row.effects().put(new Subject(tag, 0, 0), span.first() + index);
            }
        }
    }

    private static void note(Row row, Subject subject, long position) {
        if (row.effects().size() < MOST_EFFECTS || row.effects().containsKey(subject)) {
            row.effects().put(subject, position);
        }
    }

    private Moment.Line line(Row row) {
        PastFrame frame = new PastFrame(row.call(), timeline.heap.at(row.call().lineAt), walk);
        return new Moment.Line(
                frame,
                row.call().depth,
                (row.isFirst() ? frame.variables() : List.<Variable>of())
                        .stream()
                                .filter(it -> it.parameterIndex() >= 0)
                                .map(it -> Origins.effect(it.name() + " =", it.value(), frame.past()))
                                .toList(),
                row.effects().values().stream()
                        .flatMap(it -> Stream.ofNullable(effect(frame, it)))
                        .toList());
    }

    private Moment.@Nullable Effect effect(PastFrame frame, long position) {
        Span span = timeline.spanOf(position);
        int index = (int) (position - span.first());
        long event = span.events[index];
        int tag = Events.tag(event);
        if (tag == EventLog.THROW || tag == EventLog.RETURN) {
            return Outcomes.at(timeline, position, frame, "");
        }
        if (!Events.isWrite(tag)) {
            VariableLayout.Local local = localInSlot(frame, Events.slot(event));
            return local == null
                    ? null
                    : effect(local.name() + " =", Outcomes.value(timeline, position, local.descriptor()), position);
        }
        Object target = span.object(index);
        Cell cell = target == null || target == Held.LOST ? null : timeline.offsets.cell(event, target);
        return cell == null || (cell instanceof Cell.OfField of && of.field().isSynthetic())
                ? null
                : effect(
                        name(cell, frame) + " =",
                        span.written(index, cell.type().descriptorString(), true),
                        position);
    }

    /**
     * Returns the variable that the frame's line stores in a slot. Returns null if the slot is the upper half of a long
     * or a double, or a temporary that the compiler added.
     */
    private static VariableLayout.@Nullable Local localInSlot(PastFrame frame, int slot) {
        MethodCode method = frame.method();
        method.findNames();
        int start = frame.site().instruction();
        for (int step = 0; step < method.size(); step++) {
            int index = (start + step) % method.size();
            AbstractInsnNode instruction = method.instruction(index);
            boolean stores = instruction instanceof IincInsnNode increment
                    ? increment.var == slot
                    : instruction instanceof VarInsnNode store
                            && store.getOpcode() >= Opcodes.ISTORE
                            && store.var == slot;
            if (stores && method.line(index) == frame.line()) {
                return Stream.concat(
                                method.scope(CoverageProbes.after(method, index)).locals().stream(),
                                method.scope(index).locals().stream())
                        .filter(it -> it.slot() == slot)
                        .findFirst()
                        .orElse(null);
            }
        }
        return null;
    }

    /**
     * Returns the name to show for a field or an array element. The name starts with a variable of the frame that
     * refers to the object, if there is such a variable, and otherwise with the name of the type.
     */
    private static String name(Cell cell, Frame frame) {
        Object owner = cell instanceof Cell.OfField of ? of.owner() : ((Cell.OfArray) cell).array();
        Class<?> type = owner == null ? ((Cell.OfField) cell).field().getDeclaringClass() : owner.getClass();
        String holder = Stream.concat(Stream.ofNullable(frame.self()), frame.variables().stream())
                .filter(it -> owner != null && it.isAvailable() && it.value() == owner)
                .map(Variable::name)
                .findFirst()
                .orElse(type.getTypeName().replaceFirst(".*[.$](?=\\D)", "").replaceFirst("\\[]$", " array"));
        return holder
                + (cell instanceof Cell.OfField of
                        ? "." + of.field().getName()
                        : "[" + ((Cell.OfArray) cell).index() + "]");
    }

    private Moment.Effect effect(String label, @Nullable Object value, long position) {
        return Origins.effect(label, value, timeline.heap.at(position + 1));
    }
}
