package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.code.Instructions;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Location;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.FieldInsnNode;

/** Finds the recorded writes to the fields that {@code watch field} commands name. */
final class PastWrites {
    private final Walk walk;
    private final List<Breakpoint> watches;

    /**
     * The watchpoints by the class of the written object, which is null for a static field, and the event's payload.
     */
    private final Map<@Nullable Class<?>, Map<Integer, List<Watch>>> known = new HashMap<>();

    private record Watch(Breakpoint breakpoint, String descriptor) {}

    PastWrites(Walk walk, Collection<Breakpoint> breakpoints) {
        this.walk = walk;
        watches = breakpoints.stream()
                .filter(it -> it.spec.location() instanceof Location.Field)
                .toList();
    }

    static boolean isOfField(int tag) {
        return tag == EventLog.FIELD || tag == EventLog.STATIC;
    }

    /** Returns false if a block of events has no write to a watched field. */
    boolean mayBeIn(Span span) {
        for (int index = watches.isEmpty() ? -1 : span.size - 1; index >= 0; index--) {
            if (isOfField(Events.tag(span.events[index]))
                    && (hasLostObject(span, index) || !watchesOf(span, index).isEmpty())) {
                return true;
            }
        }
        return false;
    }

    /**
     * Returns whether a block of events, which may be another thread's, is known to have a write to a watched field.
     */
    boolean hasWrite(Span span) {
        return IntStream.range(0, span.size)
                .anyMatch(it -> isOfField(Events.tag(span.events[it]))
                        && span.object(it) != null
                        && !watchesOf(span, it).isEmpty());
    }

    /** Returns the hits that a write event gives if the watchpoints' conditions hold. */
    List<PastHit> at(Span span, int index, @Nullable Call writer) {
        if (watches.isEmpty()) {
            return List.of();
        }
        boolean isLost = hasLostObject(span, index);
        List<PastHit> hits = new ArrayList<>(0);
        for (Watch watch : isLost ? namedOnLine(writer) : watchesOf(span, index)) {
            String type = watch.descriptor();
            hits.add(new PastHit(
                    span.first() + index,
                    watch.breakpoint(),
                    List.of(
                            new PastFrame.Extra("$old", type, isLost ? Held.LOST : span.written(index, type, false)),
                            new PastFrame.Extra("$new", type, isLost ? Held.LOST : span.written(index, type, true))),
                    isLost
                            ? () -> "the written object has been garbage-collected, so this may not be a hit of "
                                    + watch.breakpoint().title()
                            : null));
        }
        return hits;
    }

    private static boolean hasLostObject(Span span, int index) {
        return Events.tag(span.events[index]) == EventLog.FIELD
                && !Events.isAside(span.events[index])
                && span.object(index) == Held.LOST;
    }

    private List<Watch> watchesOf(Span span, int index) {
        long event = span.events[index];
        Object target = Objects.requireNonNullElse(span.object(index), Held.LOST);
        Map<Integer, List<Watch>> ofType = known.computeIfAbsent(
                Events.tag(event) == EventLog.STATIC ? null : target.getClass(), type -> new HashMap<>());
        List<Watch> found = ofType.get((int) event);
        if (found == null) {
            found = walk.timeline.offsets.cell(event, target) instanceof Cell.OfField cell
                    ? watchesOf(cell.field())
                    : List.of();
            ofType.put((int) event, found);
        }
        return found;
    }

    private List<Watch> watchesOf(Field field) {
        return watches.stream()
                .filter(it -> it.watches(field))
                .map(it -> new Watch(it, field.getType().descriptorString()))
                .toList();
    }

    /**
     * Returns the watchpoints whose field has the name of one that a call's current line writes. An event identifies a
     * field only by its offset, which means nothing once the object is gone.
     */
    private List<Watch> namedOnLine(@Nullable Call writer) {
        List<Watch> found = new ArrayList<>();
        if (writer != null) {
            Site site = walk.site(writer.lineSite);
            MethodCode method = FramePositions.known(site).get(0).code();
            for (int index = 0; index < method.size(); index++) {
                if (method.line(index) == site.line() && Instructions.isFieldWrite(method.instruction(index))) {
                    FieldInsnNode write = (FieldInsnNode) method.instruction(index);
                    watches.stream()
                            .filter(it -> ((Location.Field) it.spec.location())
                                    .field()
                                    .equals(write.name))
                            .forEach(it -> found.add(new Watch(it, write.desc)));
                }
            }
        }
        return found;
    }
}
