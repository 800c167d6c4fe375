package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.code.ControlFlow;
import io.rtdebug.agent.code.CoverageProbes;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.weave.TestRole;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.Exceptions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Finds the recorded throws that {@code catch} commands ask for. An exception leaves an event at each recorded call
 * that it ends and each handler that it enters. The events of one throw make up a <i>flight</i>, which goes on if a
 * handler throws the exception again. As in the present, a flight gives one hit, where it begins.
 */
final class PastThrows {
    private static final int NO_HANDLER = -1;

    /**
     * How many flights are followed at once. A flight that unrecorded code ends has no last event, so it is given up
     * once this many others have begun. At worst, that gives a second hit for one throw.
     */
    private static final int MOST_OPEN = 32;

    private final Walk walk;
    private final List<Breakpoint> catches;
    private final Stop stop;

    /** The flights that may go on, newest first. */
    private final List<Flight> open = new ArrayList<>();

    /** The hits, if the conditions hold, by the position of their flight's first event. */
    private final NavigableMap<Long, List<PastHit>> hits = new TreeMap<>();

    private final Map<Integer, MethodCode> methods = new HashMap<>();

    /** For each method and handler in it, the instructions that throw the handler's exception again. */
    private final Map<MethodCode, Map<Integer, int[]>> rethrows = new HashMap<>();

    private static final class Flight {
        final Object exception;
        final long first;

        /** The position of the flight's latest event. */
        long last;

        /** The first instruction of the handler that the latest event entered, and the id of the handler's call. */
        int handler = NO_HANDLER;

        long catcher = Call.NEVER;
        boolean leftATest;
        boolean leftRecordedCode;

        Flight(Object exception, long first) {
            this.first = first;
            this.exception = exception;
        }
    }

    PastThrows(Walk walk, Collection<Breakpoint> breakpoints, Stop stop) {
        this.walk = walk;
        this.stop = stop;
        catches = breakpoints.stream()
                .filter(it -> it.spec.kind() == BreakpointSpec.Kind.CATCH)
                .toList();
        if (!catches.isEmpty()) {
            walk.timeline.spans().forEach(this::gather);
            open.forEach(this::noteHits);
        }
    }

    static boolean isOfException(int tag) {
        return tag == EventLog.THROW || tag == EventLog.CAUGHT || tag == EventLog.OVERFLOW;
    }

    private void gather(Span span) {
        Replay replay = new Replay(span);
        long[] events = span.events;
        for (int index = 0; index < span.size; index++) {
            if (isOfException(Events.tag(events[index])) && !(span.object(index) instanceof Leave)) {
                Call call = replay.upTo(index).top();
                // A constructor that is still waiting for super(...) has been ended by this exception.
                while (call != null && call.isInSuper) {
                    call = call.caller;
                }
                follow(Objects.requireNonNull(span.object(index)), events[index], span.first() + index, call);
            }
        }
    }

    private void follow(Object exception, long event, long position, @Nullable Call call) {
        Flight flight = null;
        for (int at = 0; at < open.size() && flight == null; at++) {
            flight = open.get(at).exception == exception ? open.remove(at) : null;
        }
        if (flight != null && !goesOnIn(flight, call)) {
            noteHits(flight);
            flight = null;
        }
        flight = flight != null ? flight : new Flight(exception, position);
        boolean isCaught = Events.tag(event) == EventLog.CAUGHT;
        flight.last = position;
        flight.handler = isCaught ? (int) event : NO_HANDLER;
        flight.catcher = call == null ? Call.NEVER : call.id;
        flight.leftRecordedCode = !isCaught && (call == null || call.caller == null);
        flight.leftATest |=
                !isCaught && call != null && TestRole.of(method(call).node(), false) != TestRole.NONE;
        if (isCaught && (call == null || rethrows(method(call), flight.handler).length == 0)) {
            flight.handler = NO_HANDLER;
            noteHits(flight);
            return;
        }
        open.add(0, flight);
        if (open.size() > MOST_OPEN) {
            noteHits(open.remove(MOST_OPEN));
        }
    }

    /** Returns whether an exception that shows up again, in the given call, is still on the same flight. */
    private boolean goesOnIn(Flight flight, @Nullable Call call) {
        if (call == null || flight.handler == NO_HANDLER) {
            return call == null || call.lineAt < flight.last;
        }
        MethodCode method = method(call);
        int line = walk.site(call.lastSite()).line();
        return call.id == flight.catcher
                && IntStream.of(rethrows(method, flight.handler)).anyMatch(it -> method.line(it) == line);
    }

    private MethodCode method(Call call) {
        return methods.computeIfAbsent(
                call.lastSite(),
                site -> FramePositions.known(walk.site(site)).get(0).code());
    }

    private int[] rethrows(MethodCode method, int handler) {
        return rethrows.computeIfAbsent(method, it -> new HashMap<>())
                .computeIfAbsent(handler, it -> findRethrows(method, handler));
    }

    private static int[] findRethrows(MethodCode method, int handler) {
        if (!(method.instruction(handler) instanceof VarInsnNode store)) {
            return new int[0];
        }
        return new ControlFlow(method)
                .reachableFrom(handler + 1, it -> accesses(method, it, Opcodes.ASTORE, store.var)).stream()
                        .filter(it -> accesses(method, it, Opcodes.ALOAD, store.var))
                        .map(it -> CoverageProbes.after(method, it))
                        .filter(it -> method.instruction(it).getOpcode() == Opcodes.ATHROW)
                        .toArray();
    }

    private static boolean accesses(MethodCode method, int index, int opcode, int slot) {
        return method.instruction(index) instanceof VarInsnNode access
                && access.getOpcode() == opcode
                && access.var == slot;
    }

    /** Returns false if a block of events has no hit of a {@code catch}. */
    boolean mayBeIn(Span span) {
        return !hits.subMap(span.first(), span.end()).isEmpty();
    }

    /** Returns the hits that the event at a position gives if the conditions of the {@code catch} commands hold. */
    List<PastHit> at(long position) {
        return hits.getOrDefault(position, List.of());
    }

    private void noteHits(Flight flight) {
        boolean isLost = flight.exception == Held.LOST;
        Class<?> type = isLost ? Throwable.class : flight.exception.getClass();
        for (Breakpoint entry : catches) {
            String what = entry.spec.text();
            boolean isByFate = what.equals("uncaught") || what.equals("tests");
            String doubt = isByFate
                    ? whyMayBeFatal(flight, what.equals("tests"))
                    : isLost ? "the exception has been garbage-collected" : null;
            if (doubt != null || (!isByFate && isNamed(type, what))) {
                hits.computeIfAbsent(flight.first, it -> new ArrayList<>(1))
                        .add(new PastHit(
                                flight.first,
                                entry,
                                List.of(new PastFrame.Extra("$ex", type.descriptorString(), flight.exception)),
                                doubt == null
                                        ? null
                                        : () -> "this may not be a hit of " + entry.title() + ": " + doubt));
            }
        }
    }

    /** Returns whether a class or a superclass of it has a name, whose leading parts may be left out. */
    private static boolean isNamed(Class<?> type, String name) {
        return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .anyMatch(it -> ("." + it.getName().replace('$', '.')).endsWith("." + name.replace('$', '.')));
    }

    /**
     * Returns why an exception may fail a test or end the thread, or null if it does not. That is up to code outside
     * the record, so it is never certain. The exception that the thread is now stopped for does not count again.
     */
    @SuppressWarnings("ReferenceEquality") // The program's own equals must not run.
    private @Nullable String whyMayBeFatal(Flight flight, boolean toTest) {
        String why = null;
        if (toTest && flight.leftATest) {
            why = "the exception left the test, but the record does not show what the test runner made of it";
        } else if (!toTest
                && flight.leftRecordedCode
                && walk.liveFrames.stream().anyMatch(it -> it.methodName().equals("dispatchUncaughtException"))) {
            why = "the exception left the recorded code, and the thread is ending";
        } else if (flight.handler != NO_HANDLER && isStillInHandler(flight)) {
            why = "a handler that may throw the exception again is still running";
        }
        return why == null
                        || stop.reasons().stream()
                                .filter(Stop.Raised.class::isInstance)
                                .flatMap(it -> Exceptions.storedChain(((Stop.Raised) it).exception()).stream())
                                .anyMatch(it -> it == flight.exception)
                ? null
                : why;
    }

    private boolean isStillInHandler(Flight flight) {
        for (int level = 0; level < walk.liveFrames.size(); level++) {
            Call call = walk.liveCall(level);
            if (call != null && call.id == flight.catcher) {
                MethodCode method = method(call);
                int here = walk.site(call.lastSite()).instruction();
                return IntStream.of(rethrows(method, flight.handler))
                        .anyMatch(it -> new ControlFlow(method)
                                .reachableFrom(here, any -> false)
                                .get(it));
            }
        }
        return false;
    }
}
