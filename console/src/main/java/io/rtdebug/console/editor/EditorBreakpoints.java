package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.parse.BreakpointParser;
import io.rtdebug.console.parse.LocationParser;
import io.rtdebug.console.parse.LogTemplate;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an entry in the console's breakpoint table for each breakpoint that the editor asks for (a "wish"), and reports
 * the entries' states back to the editor.
 */
final class EditorBreakpoints {
    private final Breakpoints table;
    private final EditorSources sources;
    private final Notices notices;
    private final SeenFiles files = new SeenFiles();
    /**
     * The editor's breakpoints, by group (such as the breakpoints of one file) and then by the id that the editor gave
     * each.
     */
    private final Map<String, Map<Integer, Placed>> groups = new ConcurrentHashMap<>();

    /**
     * The lock that is held while a group changes, since a thread may hit a new breakpoint before it is in
     * {@code groups}. That thread then waits on this lock before it looks the breakpoint up.
     */
    private final Object placing = new Object();

    private static final class Placed {
        final Requests.Wish wish;
        /** The breakpoint's number in the table, or 0 if it could not be set. */
        final int number;

        /** The state that was last reported to the editor. */
        Requests.BreakpointState state;

        Placed(Requests.Wish wish, int number, Requests.BreakpointState state) {
            this.wish = wish;
            this.number = number;

            this.state = state;
        }
    }

    EditorBreakpoints(Breakpoints table, EditorSources sources, Notices notices) {
        this.table = table;
        this.sources = sources;
        this.notices = notices;
    }

    /** Replaces the breakpoints of a group, and returns their states. An unchanged breakpoint keeps its hit count. */
    List<Requests.BreakpointState> set(String group, List<Requests.Wish> wishes) {
        List<Placed> now;
        synchronized (placing) {
            now = replace(group, wishes);
        }
        synchronized (this) {
            return now.stream().map(it -> it.state).toList();
        }
    }

    private List<Placed> replace(String group, List<Requests.Wish> wishes) {
        wishes.stream()
                .filter(EditorBreakpoints::isInFile)
                .map(Requests.Wish::place)
                .distinct()
                .forEach(files::look);
        Map<Integer, Placed> earlier = new HashMap<>(groups.getOrDefault(group, Map.of()));
        Map<Integer, Placed> now = new LinkedHashMap<>();
        Set<Integer> listed =
                table.list().stream().map(Breakpoints.Entry::number).collect(Collectors.toSet());
        for (Requests.Wish wish : wishes) {
            Placed known = earlier.get(wish.id());
            boolean stays = known != null
                    && known.wish.equals(wish)
                    && listed.contains(known.number)
                    && known.state.problem() == null
                    && (known.state.line() == wish.line() || wish.line() == 0);
            now.put(wish.id(), stays ? Objects.requireNonNull(earlier.remove(wish.id())) : place(wish));
        }
        groups.put(group, now);
        earlier.values().stream().filter(it -> listed.contains(it.number)).forEach(it -> table.delete(it.number));

        return List.copyOf(now.values());
    }

    private static boolean isInFile(Requests.Wish wish) {
        return wish.kind() == Requests.WishKind.LINE;
    }

    private Placed place(Requests.Wish wish) {
        try {
            Breakpoints.Entry entry = table.addForEditor(
                    spec(wish),
                    HitCondition.parse(wish.hits()),
                    () -> isInFile(wish) && files.isUnchanged(wish.place()));
            return new Placed(wish, entry.number(), state(wish, entry));
        } catch (Refusal refusal) {
            return new Placed(
                    wish, 0, new Requests.BreakpointState(wish.id(), false, wish.line(), refusal.getMessage()));
        }
    }

    /**
     * Tries again to set the breakpoints that were refused, since the {@code reload} command may have added the code
     * that they refer to.
     */
    void retryRefused() {
        synchronized (placing) {
            groups.values().forEach(group -> group.replaceAll((id, old) -> retry(old)));
        }
    }

    private Placed retry(Placed old) {
        if (old.number > 0 || (isInFile(old.wish) && !files.isUnchanged(old.wish.place()))) {
            return old;
        }
        Placed placed = place(old.wish);
        if (!placed.state.equals(old.state)) {
            notices.breakpointChanged(placed.state);
        }
        return placed;
    }

    private BreakpointSpec spec(Requests.Wish wish) {
        String condition = wish.condition() == null || wish.condition().isBlank() ? null : wish.condition();
        BreakpointSpec.Kind kind = wish.log() == null ? BreakpointSpec.Kind.BREAK : BreakpointSpec.Kind.LOG;
        String text = wish.log() == null ? "" : wish.log();
        LogTemplate.parse(text);
        BreakpointSpec bare =
                switch (wish.kind()) {
                    case LINE ->
                        new BreakpointSpec(
                                kind, new Location.FileLine(wish.place().replace('\\', '/'), wish.line()), text, null);
                    case DECOMPILED_LINE ->
                        new BreakpointSpec(
                                kind, sources.location(Integer.parseInt(wish.place()), wish.line()), text, null);
                    case METHOD ->
                        new BreakpointSpec(
                                kind, LocationParser.parse(wish.place().replaceFirst("\\(\\)$", ""), null), text, null);
                    case FIELD -> BreakpointParser.parse(BreakpointSpec.Kind.WATCH, "field " + wish.place(), null);
                    case EXCEPTION -> BreakpointParser.parse(BreakpointSpec.Kind.CATCH, wish.place(), null);
                };
        return new BreakpointSpec(bare.kind(), bare.location(), bare.text(), condition);
    }

    /**
     * Returns the state to report for a breakpoint, given its table entry. The entry is null if the breakpoint has been
     * deleted at the console.
     */
    private static Requests.BreakpointState state(Requests.Wish wish, Breakpoints.@Nullable Entry entry) {
        if (entry == null) {
            return new Requests.BreakpointState(
                    wish.id(), false, wish.line(), "it was deleted at the console, or by 'quit'");
        }
        int line = entry.location() instanceof Location.FileLine file
                ? file.line()
                : entry.location() instanceof Location.ClassLine type ? type.line() : 0;
        String problem = entry.broken()
                ? "its Java does not compile; the debug console says why"
                : entry.enabled() ? null : "it has been disabled, at the console or by a reload";
        return new Requests.BreakpointState(
                wish.id(), entry.bound() && problem == null, wish.line() == 0 ? 0 : line, problem);
    }

    /**
     * Tells the editor about breakpoints that have bound to code or moved. This is done by polling, because those
     * changes happen while a class loads, when nothing may be sent.
     */
    synchronized void tellChanges() {
        List<Placed> placed = all().filter(it -> it.number > 0).toList();
        Map<Integer, Breakpoints.Entry> entries =
                table.list().stream().collect(Collectors.toMap(Breakpoints.Entry::number, it -> it));
        for (Placed one : placed) {
            Requests.BreakpointState state = state(one.wish, entries.get(one.number));
            // Skip a breakpoint that has just been replaced. It is missing from the table, but the user did not delete
            // it.
            if (!state.equals(one.state) && all().anyMatch(it -> it == one)) {
                one.state = state;
                notices.breakpointChanged(state);
            }
        }
    }

    private Stream<Placed> all() {
        return groups.values().stream().flatMap(it -> it.values().stream());
    }

    /** Returns the editor's breakpoints among the table entries that have the given numbers. */
    List<Requests.Wish> wishes(List<Integer> numbers) {
        synchronized (placing) {
            return all().filter(it -> numbers.contains(it.number))
                    .map(it -> it.wish)
                    .toList();
        }
    }
}
