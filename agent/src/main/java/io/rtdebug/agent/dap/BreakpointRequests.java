package io.rtdebug.agent.dap;

import io.rtdebug.agent.attach.JvmLink;
import io.rtdebug.console.editor.Requests;
import io.rtdebug.console.error.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.eclipse.lsp4j.debug.BreakpointEventArguments;
import org.eclipse.lsp4j.debug.BreakpointEventArgumentsReason;
import org.eclipse.lsp4j.debug.BreakpointNotVerifiedReason;
import org.eclipse.lsp4j.debug.DataBreakpointAccessType;
import org.eclipse.lsp4j.debug.DataBreakpointInfoArguments;
import org.eclipse.lsp4j.debug.DataBreakpointInfoResponse;
import org.eclipse.lsp4j.debug.ExceptionBreakpointsFilter;
import org.eclipse.lsp4j.debug.SetBreakpointsArguments;
import org.eclipse.lsp4j.debug.SetBreakpointsResponse;
import org.eclipse.lsp4j.debug.SetDataBreakpointsArguments;
import org.eclipse.lsp4j.debug.SetExceptionBreakpointsArguments;
import org.eclipse.lsp4j.debug.SetFunctionBreakpointsArguments;
import org.eclipse.lsp4j.debug.Source;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the editor's breakpoints, and sends them to each debugged JVM when that JVM starts. A breakpoint is reported as
 * verified once it has bound (been matched to code) in any of the JVMs.
 */
final class BreakpointRequests {
    private static final List<String> FILTERS = List.of("uncaught", "tests");

    private final Transport transport;
    private final Targets targets;
    private final Numbering numbering;
    private final Map<String, List<Requests.Wish>> groups = new LinkedHashMap<>();
    private final Map<Integer, Requests.BreakpointState> states = new HashMap<>();
    private int lastId;

    BreakpointRequests(Transport transport, Targets targets, Numbering numbering) {
        this.transport = transport;
        this.targets = targets;
        this.numbering = numbering;
    }

    static ExceptionBreakpointsFilter[] filters() {
        return new ExceptionBreakpointsFilter[] {
            filter(FILTERS.get(0), "Uncaught exceptions"), filter(FILTERS.get(1), "Failing tests")
        };
    }

    private static ExceptionBreakpointsFilter filter(String name, String label) {
        ExceptionBreakpointsFilter filter = new ExceptionBreakpointsFilter();
        filter.setFilter(name);
        filter.setLabel(label);
        filter.setDefault_(true);
        filter.setSupportsCondition(true);
        filter.setConditionDescription("Java, in which the exception is $ex");
        return filter;
    }

    SetBreakpointsResponse ofLines(SetBreakpointsArguments request) {
        Source source = request.getSource();
        boolean isPacked = source.getSourceReference() != null && source.getSourceReference() > 0;
        if (!isPacked && source.getPath() == null) {
            throw new Refusal("the source needs a path or a sourceReference");
        }
        String place = isPacked ? source.getSourceReference().toString() : numbering.ourPath(source.getPath());
        Requests.WishKind kind = isPacked ? Requests.WishKind.DECOMPILED_LINE : Requests.WishKind.LINE;
        @SuppressWarnings("deprecation") // Older editors send only "lines".
        int[] bareLines =
                request.getBreakpoints() == null && request.getLines() != null ? request.getLines() : new int[0];
        Stream<Requests.Wish> wishes = Stream.concat(
                stream(request.getBreakpoints())
                        .map(it -> new Requests.Wish(
                                0,
                                kind,
                                place,
                                numbering.ourLine(it.getLine()),
                                it.getCondition(),
                                it.getHitCondition(),
                                it.getLogMessage() == null || it.getLogMessage().isEmpty()
                                        ? null
                                        : it.getLogMessage())),
                Arrays.stream(bareLines)
                        .mapToObj(it -> new Requests.Wish(0, kind, place, numbering.ourLine(it), null, null, null)));
        return set("lines of " + place, wishes);
    }

    SetBreakpointsResponse ofMethods(SetFunctionBreakpointsArguments request) {
        return set(
                "methods",
                stream(request.getBreakpoints())
                        .map(it -> new Requests.Wish(
                                0,
                                Requests.WishKind.METHOD,
                                Objects.requireNonNullElse(it.getName(), ""),
                                0,
                                it.getCondition(),
                                it.getHitCondition(),
                                null)));
    }

    SetBreakpointsResponse ofFields(SetDataBreakpointsArguments request) {
        if (stream(request.getBreakpoints())
                .anyMatch(it -> it.getAccessType() != null && it.getAccessType() != DataBreakpointAccessType.WRITE)) {
            throw new Refusal("only writes of a field can be watched");
        }
        return set(
                "fields",
                stream(request.getBreakpoints())
                        .map(it -> new Requests.Wish(
                                0,
                                Requests.WishKind.FIELD,
                                Objects.requireNonNullElse(it.getDataId(), ""),
                                0,
                                it.getCondition(),
                                it.getHitCondition(),
                                null)));
    }

    SetBreakpointsResponse ofExceptions(SetExceptionBreakpointsArguments request) {
        return set(
                "exceptions",
                Stream.concat(
                        stream(request.getFilters()).map(it -> exception(it, null)),
                        stream(request.getFilterOptions()).map(it -> exception(it.getFilterId(), it.getCondition()))));
    }

    private static Requests.Wish exception(@Nullable String filter, @Nullable String condition) {
        if (filter == null || !FILTERS.contains(filter)) {
            throw new Refusal("there is no filter '" + filter + "'; they are " + String.join(" and ", FILTERS)
                    + ". For a class, type /catch in the debug console");
        }
        return new Requests.Wish(0, Requests.WishKind.EXCEPTION, filter, 0, condition, null, null);
    }

    private static <T> Stream<T> stream(T @Nullable [] array) {
        return array == null ? Stream.empty() : Arrays.stream(array).filter(Objects::nonNull);
    }

    DataBreakpointInfoResponse describeField(DataBreakpointInfoArguments request) {
        DataBreakpointInfoResponse info = new DataBreakpointInfoResponse();
        try {
            int parent = Objects.requireNonNullElse(request.getVariablesReference(), 0);
            info.setDataId(
                    parent == 0
                            ? fieldByName(request.getName())
                            : targets.of(parent).fieldOf(parent, request.getName()));
            info.setDescription(info.getDataId().replaceFirst(".*[.$](?=[^.]*\\.)", "") + ", of any object");
            info.setAccessTypes(new DataBreakpointAccessType[] {DataBreakpointAccessType.WRITE});
            info.setCanPersist(true);
        } catch (Refusal refusal) {
            info.setDescription(refusal.getMessage());
        }
        return info;
    }

    private static String fieldByName(String name) {
        if (!name.matches("([\\p{L}\\d_$]+\\.)*\\p{Lu}[\\p{L}\\d_$]*\\.[\\p{L}\\d_$]+")) {
            throw new Refusal("choose a field among the variables, or write CLASS.NAME");
        }
        return name;
    }

    /** Replaces the breakpoints of a group, such as one file's, in every JVM. An unchanged breakpoint keeps its id. */
    private SetBreakpointsResponse set(String group, Stream<Requests.Wish> wanted) {
        List<Requests.Wish> earlier = new ArrayList<>(groups.getOrDefault(group, List.of()));
        List<Requests.Wish> wishes = new ArrayList<>();
        for (Requests.Wish wish : wanted.toList()) {
            Requests.Wish same = earlier.stream()
                    .filter(it -> withId(it, 0).equals(wish))
                    .findFirst()
                    .orElse(null);
            earlier.remove(same);
            wishes.add(same != null ? same : withId(wish, ++lastId));
        }
        groups.put(group, wishes);
        earlier.forEach(it -> states.remove(it.id()));
        targets.each(jvm -> send(jvm, group)).stream().flatMap(List::stream).forEach(this::note);
        SetBreakpointsResponse response = new SetBreakpointsResponse();
        response.setBreakpoints(wishes.stream().map(this::shown).toArray(org.eclipse.lsp4j.debug.Breakpoint[]::new));
        return response;
    }

    private static Requests.Wish withId(Requests.Wish wish, int id) {
        return new Requests.Wish(id, wish.kind(), wish.place(), wish.line(), wish.condition(), wish.hits(), wish.log());
    }

    private List<Requests.BreakpointState> send(JvmLink jvm, String group) {
        // A breakpoint in decompiled source names that source by a number, which is valid only in the JVM that gave out
        // the number. So send such a breakpoint to that JVM alone.
        return jvm.requests()
                .setBreakpoints(
                        group,
                        groups.getOrDefault(group, List.of()).stream()
                                .filter(it -> it.kind() != Requests.WishKind.DECOMPILED_LINE
                                        || jvm.equals(targets.owner(Integer.parseInt(it.place()))))
                                .toList());
    }

    /** Sends all the breakpoints to a JVM that has just connected. */
    void giveAll(JvmLink jvm) {
        groups.keySet().forEach(group -> send(jvm, group).forEach(this::changed));
    }

    void changed(Requests.BreakpointState state) {
        groups.values().stream()
                .flatMap(List::stream)
                .filter(it -> it.id() == state.id())
                .findFirst()
                .ifPresent(wish -> {
                    org.eclipse.lsp4j.debug.Breakpoint before = shown(wish);
                    note(state);
                    if (!shown(wish).equals(before)) {
                        BreakpointEventArguments event = new BreakpointEventArguments();
                        event.setReason(BreakpointEventArgumentsReason.CHANGED);
                        event.setBreakpoint(shown(wish));
                        transport.event("breakpoint", event);
                    }
                });
    }

    /**
     * Records the state that a JVM reports for a breakpoint. A pending state (neither bound nor failed) does not
     * replace a state recorded earlier, since the breakpoint may have bound in another JVM.
     */
    private void note(Requests.BreakpointState state) {
        states.merge(state.id(), state, (known, now) -> now.isBound() || now.problem() != null ? now : known);
    }

    private org.eclipse.lsp4j.debug.Breakpoint shown(Requests.Wish wish) {
        Requests.BreakpointState state = states.getOrDefault(
                wish.id(),
                new Requests.BreakpointState(wish.id(), wish.kind() == Requests.WishKind.EXCEPTION, wish.line(), null));
        org.eclipse.lsp4j.debug.Breakpoint shown = new org.eclipse.lsp4j.debug.Breakpoint();
        shown.setId(wish.id());
        shown.setVerified(state.isBound());
        shown.setLine(state.line() > 0 ? numbering.theirLine(state.line()) : null);
        if (!state.isBound()) {
            shown.setMessage(
                    Objects.requireNonNullElse(state.problem(), "no class that is loaded so far has code there"));
            shown.setReason(
                    state.problem() == null ? BreakpointNotVerifiedReason.PENDING : BreakpointNotVerifiedReason.FAILED);
        }
        return shown;
    }
}
