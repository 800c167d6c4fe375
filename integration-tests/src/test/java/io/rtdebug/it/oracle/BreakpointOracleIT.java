package io.rtdebug.it.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jdi.AbsentInformationException;
import com.sun.jdi.CharValue;
import com.sun.jdi.LocalVariable;
import com.sun.jdi.Location;
import com.sun.jdi.ObjectReference;
import com.sun.jdi.PrimitiveValue;
import com.sun.jdi.ReferenceType;
import com.sun.jdi.StackFrame;
import com.sun.jdi.StringReference;
import com.sun.jdi.Value;
import com.sun.jdi.event.BreakpointEvent;
import com.sun.jdi.event.ClassPrepareEvent;
import com.sun.jdi.request.ClassPrepareRequest;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/**
 * Sets breakpoints on lines of real libraries, chosen by a seeded random generator. Checks that rtdebug reports the
 * same hits as JDI (the JDK's debugger interface), in the same order and with the same local variables.
 */
class BreakpointOracleIT {
    private static final int LINES = Integer.getInteger("rtdebug.lines", 200);
    private static final int MOST_HITS = 12;

    /**
     * One breakpoint hit. In {@code variables}, each key is an expression that reads a variable in rtdebug, and each
     * value is the text that the expression should give.
     */
    private record Hit(String location, Map<String, String> variables) {}

    @OnEachJdk
    void hitsAndLocalsAreThoseOfJdi(Jdk jdk, @TempDir Path folder) throws Exception {
        Program program = RealLibraries.workload(jdk, folder).withQuickJit();
        List<String> rare = new ArrayList<>(RealLibraries.linesRun(program, folder).entrySet().stream()
                .filter(it -> it.getValue() <= MOST_HITS)
                .map(Map.Entry::getKey)
                .toList());
        Collections.shuffle(rare, new Random(Long.getLong("rtdebug.seed", 42)));
        List<Hit> expected = underJdi(jdk, folder, Set.copyOf(rare.subList(0, LINES)));
        Map<String, Hit> byLocation =
                expected.stream().collect(Collectors.toMap(Hit::location, it -> it, (first, later) -> first));
        assertThat(byLocation).hasSizeGreaterThan(LINES / 2);

        program.file(
                "logs.conf",
                byLocation.values().stream().map(BreakpointOracleIT::logLine).collect(Collectors.joining("\n")));
        try (Session session = program.start("config=logs.conf,output=hits.txt", "work.Workload")) {
            assertThat(session.endInput().awaitExit(0)).doesNotContain("error", "exception", "rtdebug");
        }
        assertThat(Files.readAllLines(folder.resolve("hits.txt")))
                .containsExactlyElementsOf(expected.stream()
                        .map(it -> (it.location() + " "
                                        + String.join(" ", it.variables().values()))
                                .strip())
                        .toList());
    }

    private static String logLine(Hit hit) {
        Set<String> expressions = hit.variables().keySet();
        String template = expressions.stream().map(it -> " {" + it + "}").collect(Collectors.joining());
        return "log " + hit.location() + " " + hit.location() + template + " if work.Workload.any("
                + String.join(", ", expressions) + ")";
    }

    private static List<Hit> underJdi(Jdk jdk, Path folder, Set<String> wanted) throws Exception {
        List<Hit> hits = new ArrayList<>();
        Map<String, Integer> starts = new HashMap<>();
        String classPath = Stream.concat(Stream.of(folder.resolve("classes")), RealLibraries.jars().stream())
                .map(Path::toString)
                .collect(Collectors.joining(File.pathSeparator));
        try (Jdi jdi = new Jdi(jdk, classPath, "work.Workload")) {
            for (String packages : List.of("com.google.*", "org.apache.*", "org.h2.command.*")) {
                ClassPrepareRequest prepare = jdi.vm.eventRequestManager().createClassPrepareRequest();
                prepare.addClassFilter(packages);
                prepare.enable();
            }
            jdi.runToTheEnd(event -> {
                if (event instanceof ClassPrepareEvent prepared) {
                    for (Location location : locations(prepared.referenceType())) {
                        if (wanted.contains(location.sourceName() + ":" + location.lineNumber())
                                && !location.method().isBridge()
                                && !location.method().name().matches("access\\$.*|\\$.*")) {
                            starts.merge(name(location), 1, Integer::sum);
                            jdi.vm
                                    .eventRequestManager()
                                    .createBreakpointRequest(location)
                                    .enable();
                        }
                    }
                } else if (event instanceof BreakpointEvent hit) {
                    hits.add(
                            new Hit(name(hit.location()), variables(hit.thread().frame(0))));
                }
            });
        }
        // A line can start at several places in the bytecode. JDI stops at all of them, but the "log" command that
        // rtdebug is given for a line names the variables of only one place. So keep only the lines that have a single
        // start.
        return hits.stream().filter(it -> starts.get(it.location()) == 1).toList();
    }

    private static List<Location> locations(ReferenceType type) {
        try {
            return type.allLineLocations();
        } catch (AbsentInformationException noLines) {
            return List.of();
        }
    }

    private static String name(Location location) throws AbsentInformationException {
        return location.sourcePath() + ":" + location.lineNumber();
    }

    private static Map<String, String> variables(StackFrame frame) {
        Map<String, String> variables = new TreeMap<>();
        if (!frame.location().method().isConstructor() && frame.thisObject() != null) {
            variables.put("work.Workload.show(this)", format(frame.thisObject()));
        }
        try {
            for (LocalVariable variable : frame.visibleVariables()) {
                add(variables, variable.name(), frame.getValue(variable));
            }
        } catch (AbsentInformationException noNames) {
            List<Value> arguments = frame.getArgumentValues();
            IntStream.range(0, arguments.size()).forEach(i -> add(variables, "arg" + i, arguments.get(i)));
        }
        return variables;
    }

    private static void add(Map<String, String> variables, String name, Value value) {
        if (value instanceof CharValue character) {
            variables.put("(int) " + name, String.valueOf(character.intValue()));
        } else if (value instanceof PrimitiveValue) {
            variables.put(name, value.toString());
        } else {
            variables.put("work.Workload.show(" + name + ")", format((ObjectReference) value));
        }
    }

    // Formats a value in the same way as Workload.show, a method of the debugged program (see RealLibraries.WORKLOAD).
    private static String format(ObjectReference value) {
        if (value == null || value instanceof StringReference) {
            return String.valueOf((value == null ? "null" : ((StringReference) value).value()).hashCode());
        }
        ReferenceType type = value.referenceType();
        if (List.of("java.lang.Boolean", "java.lang.Character").contains(type.name())) {
            return String.valueOf(
                    value.getValue(type.fieldByName("value")).toString().hashCode());
        }
        return type.name().contains("/")
                ? "hidden"
                : type.name().endsWith("]") ? type.signature().replace('/', '.') : type.name();
    }
}
