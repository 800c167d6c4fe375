package io.rtdebug.agent.reload.match;

import com.github.difflib.DiffUtils;
import com.github.difflib.patch.AbstractDelta;
import com.github.difflib.patch.Chunk;
import com.github.difflib.patch.DeltaType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/**
 * Maps each line of a source file to its line in a newer version of the file. It compares bytecode, since the older
 * source text is no longer available.
 */
public final class LineMap {
    private final NavigableMap<Integer, Integer> moved = new TreeMap<>();
    private final NavigableMap<Integer, Line> olds;
    private final NavigableMap<Integer, Line> news;

    /**
     * One source line, with the text of its instructions.
     *
     * @param method the first method that has code on the line, as {@code className.methodName}
     */
    private record Line(int number, String method, String descriptor, List<String> code) {}

    /**
     * @param fresh the new classes, whose lambdas and anonymous classes have been renamed to match their counterparts
     *     in {@code old}
     */
    public LineMap(Collection<ClassNode> old, Collection<ClassNode> fresh) {
        boolean usesNames = Body.haveNames(old) && Body.haveNames(fresh);
        olds = linesOf(old, usesNames);
        news = linesOf(fresh, usesNames);

        List<Hunk> hunks = new ArrayList<>();
        Map<String, List<Line>> now = byMethod(news.values());
        byMethod(olds.values())
                .forEach(
                        (method, before) -> hunks.addAll(matchEqualLines(before, now.getOrDefault(method, List.of()))));
        matchMovedLines();
        hunks.forEach(this::matchEditedLines);
        matchLinesOfNewMethods();
    }

    /** A sequence of old lines of a method, and the new lines that are in the same place, as found by a diff. */
    private record Hunk(List<Line> before, List<Line> after) {}

    /**
     * Returns the new number of an old line, or empty if the line's statement is gone. A line without code is mapped by
     * way of the next line that has code.
     */
    public OptionalInt of(int oldLine) {
        Integer withCode = olds.ceilingKey(oldLine);
        Integer found = withCode == null ? Integer.valueOf(oldLine) : moved.get(withCode);
        return found == null ? OptionalInt.empty() : OptionalInt.of(found.equals(withCode) ? oldLine : found);
    }

    /** Returns the old number of a new line that has code, or empty if the line's statement is new. */
    public OptionalInt before(int newLine) {
        return moved.entrySet().stream()
                .filter(it -> it.getValue() == newLine)
                .mapToInt(Map.Entry::getKey)
                .findFirst();
    }

    private static NavigableMap<Integer, Line> linesOf(Collection<ClassNode> classes, boolean usesNames) {
        NavigableMap<Integer, Line> lines = new TreeMap<>();
        classes.stream()
                .sorted(Comparator.comparing(it -> it.name))
                .flatMap(type -> type.methods.stream()
                        .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) == 0 || Pieces.isLambda(it))
                        .sorted(Comparator.comparing(Pieces::isLambda))
                        .map(it -> new Body(type.name, it, usesNames)))
                .forEachOrdered(body -> body.all()
                        .indexes()
                        .forEach(index -> lines.computeIfAbsent(
                                        body.line(index),
                                        number -> new Line(
                                                number,
                                                body.owner() + "." + body.method().name,
                                                body.method().desc,
                                                new ArrayList<>()))
                                .code()
                                .add(Body.masked(body.text(index)))));
        return lines;
    }

    /**
     * Groups lines by method. The descriptor is part of the key only if both versions have a method with that name and
     * descriptor. This keeps overloads apart, and still matches a method whose parameters have changed.
     */
    private Map<String, List<Line>> byMethod(Collection<Line> lines) {
        Set<String> inBoth =
                olds.values().stream().map(it -> it.method() + it.descriptor()).collect(Collectors.toSet());
        inBoth.retainAll(
                news.values().stream().map(it -> it.method() + it.descriptor()).collect(Collectors.toSet()));
        return lines.stream()
                .collect(Collectors.groupingBy(
                        it -> it.method() + (inBoth.contains(it.method() + it.descriptor()) ? it.descriptor() : "")));
    }

    private List<Hunk> matchEqualLines(List<Line> before, List<Line> after) {
        List<Hunk> hunks = new ArrayList<>();
        for (AbstractDelta<List<String>> delta : DiffUtils.diff(
                        before.stream().map(Line::code).toList(),
                        after.stream().map(Line::code).toList(),
                        true)
                .getDeltas()) {
            Hunk hunk = new Hunk(part(before, delta.getSource()), part(after, delta.getTarget()));
            if (delta.getType() == DeltaType.EQUAL) {
                pairInOrder(hunk.before(), hunk.after());
            } else {
                hunks.add(hunk);
            }
        }
        return hunks;
    }

    private static List<Line> part(List<Line> lines, Chunk<?> chunk) {
        return lines.subList(chunk.getPosition(), chunk.getPosition() + chunk.size());
    }

    private void pairInOrder(List<Line> before, List<Line> after) {
        for (int i = 0; i < before.size(); i++) {
            moved.put(before.get(i).number(), after.get(i).number());
        }
    }

    /** Matches lines that have moved without changing, for example into a newly extracted method. */
    private void matchMovedLines() {
        Map<List<String>, List<Line>> candidates =
                unmatchedNew(news.values()).stream().collect(Collectors.groupingBy(Line::code));
        unmatchedOld(olds.values()).stream()
                .collect(Collectors.groupingBy(Line::code))
                .forEach((code, lines) -> {
                    List<Line> same = candidates.getOrDefault(code, List.of());
                    if (same.size() == lines.size()) {
                        pairInOrder(lines, same);
                    }
                });
    }

    private void matchEditedLines(Hunk hunk) {
        unmatchedOld(hunk.before()).forEach(line -> matchMostAlike(line, hunk.after(), 0.5));

        // A line that was completely rewritten is matched by position: its match must lie between the new lines that
        // its neighbours were matched with.
        for (Line line : unmatchedOld(hunk.before())) {
            int above = newNumbers(hunk.before().stream().filter(it -> it.number() < line.number()))
                    .max()
                    .orElse(0);
            int below = newNumbers(hunk.before().stream().filter(it -> it.number() > line.number()))
                    .min()
                    .orElse(Integer.MAX_VALUE);
            List<Line> between = unmatchedNew(hunk.after()).stream()
                    .filter(it -> above < it.number() && it.number() < below)
                    .toList();
            long rivals = unmatchedOld(hunk.before()).stream()
                    .filter(it -> it.number() >= line.number())
                    .count();
            if (between.size() >= rivals) {
                matchMostAlike(line, between.subList(0, between.size() - (int) rivals + 1), 0);
            }
        }
    }

    /** Returns the new line numbers of those given old lines that have been matched already. */
    private IntStream newNumbers(Stream<Line> lines) {
        return lines.flatMap(it -> Stream.ofNullable(moved.get(it.number()))).mapToInt(Integer::intValue);
    }

    /**
     * Matches the remaining old lines with similar lines in new methods. This finds a line that was both moved and
     * edited, or whose method was renamed.
     */
    private void matchLinesOfNewMethods() {
        Set<String> oldMethods = olds.values().stream().map(Line::method).collect(Collectors.toSet());
        List<Line> candidates = news.values().stream()
                .filter(it -> !oldMethods.contains(it.method()))
                .toList();
        unmatchedOld(olds.values()).forEach(line -> matchMostAlike(line, candidates, 0.5));
    }

    private void matchMostAlike(Line line, List<Line> candidates, double least) {
        unmatchedNew(candidates).stream()
                .filter(it -> likeness(line, it) >= least)
                .max(Comparator.comparingDouble(it -> likeness(line, it)))
                .ifPresent(it -> moved.put(line.number(), it.number()));
    }

    /** Returns the fraction of the two lines' distinct instructions that occur in both lines. */
    private static double likeness(Line one, Line other) {
        Set<String> all = new HashSet<>(one.code());
        all.addAll(other.code());
        return (double) all.stream()
                        .filter(it -> one.code().contains(it) && other.code().contains(it))
                        .count()
                / all.size();
    }

    private List<Line> unmatchedOld(Collection<Line> lines) {
        return lines.stream().filter(it -> !moved.containsKey(it.number())).toList();
    }

    private List<Line> unmatchedNew(Collection<Line> lines) {
        Set<Integer> taken = new HashSet<>(moved.values());
        return lines.stream().filter(it -> !taken.contains(it.number())).toList();
    }
}
