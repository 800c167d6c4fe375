package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.source.SourceOutline;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds where to move a breakpoint whose line has no code: to the next line with code in the same method. */
final class LineMover {
    static final int NONE = -1;

    private final List<MethodCode> methods = new ArrayList<>();
    private final TreeMap<Integer, MethodCode> byLine = new TreeMap<>();

    /**
     * Collects the lines that have code in the given class, in its top-level class, and in all classes nested in that
     * top-level class, since a breakpoint's line may be in any of them.
     */
    LineMover(ClassCode code, @Nullable ClassLoader loader) {
        String name = Edits.hostName(code.name());
        EditedClass edited = Edits.of(loader, name);
        int dollar = name.indexOf('$', name.lastIndexOf('/') + 2);
        String top = dollar < 0 ? name : name.substring(0, dollar);
        Set<String> seen = new HashSet<>(Set.of(name));
        Deque<String> open = new ArrayDeque<>(List.of(top));
        add(edited == null ? code : new ClassCode(edited.bytes()), open);
        while (!open.isEmpty()) {
            String next = open.pop();
            boolean inNest = next.equals(top) || next.startsWith(top + "$");
            byte[] bytes = inNest && seen.add(next) ? ClassLookup.classFile(loader, next) : null;
            if (bytes != null) {
                add(new ClassCode(bytes), open);
            }
        }
    }

    private void add(ClassCode code, Deque<String> open) {
        open.addAll(code.nestedClasses());
        for (MethodCode method : code.methods()) {
            if (!method.isGenerated()) {
                methods.add(method);
                for (int index = 0; index < method.size(); index++) {
                    byLine.putIfAbsent(method.line(index), method);
                }
            }
        }
    }

    /**
     * Returns whether {@link #move} would give a better answer for this line if it were given an outline of the source
     * file.
     */
    boolean needsSource(int line) {
        return !byLine.containsKey(line) && byLine.higherKey(line) != null;
    }

    /** Returns whether a line has no code, but lies between two lines that do. */
    boolean isGap(int line) {
        return needsSource(line) && byLine.lowerKey(line) != null;
    }

    /**
     * Returns the line itself if it has code, or else the next line with code in the same method. Returns {@link #NONE}
     * if the line is in no method.
     */
    int move(int line, @Nullable SourceOutline source) {
        Map.Entry<Integer, MethodCode> next = byLine.ceilingEntry(line);
        if (next == null || next.getKey() == line) {
            return next == null ? NONE : line;
        }
        if (source == null) {
            return seemsOneMethod(line, next) ? next.getKey() : NONE;
        }
        // The next line with code may belong to a class declared inside the method, so keep looking.
        for (int code : byLine.tailMap(line).keySet()) {
            if (source.inOneMethod(line, code)) {
                return code;
            }
        }
        return NONE;
    }

    private boolean seemsOneMethod(int line, Map.Entry<Integer, MethodCode> next) {
        Map.Entry<Integer, MethodCode> previous = byLine.lowerEntry(line);
        if (previous != null && previous.getValue() == next.getValue()) {
            return true;
        }
        for (MethodCode method : methods) {
            // Skip constructors and static initialisers: their lines are spread over the class, around other methods.
            if (!method.name().startsWith("<") && spans(method, line)) {
                return true;
            }
        }
        // A line just above a method's first line with code is taken to be that method's header, or a comment inside
        // the method. This is not assumed when no earlier line has code, because the line may then belong to another
        // top-level class.
        return line >= next.getKey() - 2 && previous != null && line > previous.getKey() + 2;
    }

    private static boolean spans(MethodCode method, int line) {
        boolean before = false;
        boolean after = false;
        for (int index = 0; index < method.size(); index++) {
            before |= method.line(index) > 0 && method.line(index) < line;
            after |= method.line(index) > line;
        }
        return before && after;
    }
}
