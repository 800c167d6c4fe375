package io.rtdebug.it.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jdi.AbsentInformationException;
import com.sun.jdi.CharValue;
import com.sun.jdi.Location;
import com.sun.jdi.ObjectReference;
import com.sun.jdi.StackFrame;
import com.sun.jdi.StringReference;
import com.sun.jdi.ThreadReference;
import com.sun.jdi.event.BreakpointEvent;
import com.sun.jdi.event.ClassPrepareEvent;
import com.sun.jdi.event.LocatableEvent;
import com.sun.jdi.request.ClassPrepareRequest;
import com.sun.jdi.request.EventRequestManager;
import com.sun.jdi.request.StepRequest;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks, in seeded runs of real libraries, that stepping backwards gives the same lines and local variables as
 * stepping forwards under JDI (the JDK's debugger interface), in reverse order.
 */
class RewindOracleIT {
    private static final String MAIN = """
            import com.google.common.base.*;
            import com.google.common.collect.*;
            import java.util.*;
            import org.apache.commons.lang3.*;
            import org.apache.commons.lang3.math.*;
            public class Main {
                static int work(long seed) {
                    Random random = new Random(seed); // @first
                    List<String> words = new ArrayList<>();
                    for (int i = 0; i < 4; i++) {
                        words.add(Long.toString(random.nextInt(40_000), 30));
                    }
                    int sum = StringUtils.swapCase(StringUtils.abbreviateMiddle(StringUtils.join(words, '/'), "..", 9)).length();
                    sum += Splitter.on(' ').omitEmptyStrings().splitToList(String.join("  ", words)).size();
                    sum += Fraction.getFraction(random.nextInt(90), 1 + random.nextInt(90)).add(Fraction.ONE_THIRD).intValue();
                    for (String text : List.of(words.get(0) + "z", "0x1F", random.nextInt(99) + ".5e2")) {
                        try {
                            sum += NumberUtils.createNumber(text).intValue();
                        } catch (NumberFormatException e) {
                            sum--;
                        }
                    }
                    sum += words.stream().map(StringUtils::reverse).mapToInt(it -> StringUtils.countMatches(it, 'a')).sum();
                    sum += ImmutableSortedSet.copyOf(words).headSet("m").size();
                    return sum + (int) com.google.common.math.LongMath.gcd(random.nextInt(1 << 20) * 77L << 20, 91L << 33);
                }
                public static void main(String[] args) {
                    long seed = Long.getLong("seed", %d);
                    work(seed); // Initialises the classes.
                    int sum = work(seed); // @again
                    System.out.println(sum); // @end
                }
            }
            """;
    private static final Pattern BACK = Pattern.compile("Back at (\\S+) in ");
    private static final Pattern LOCAL = Pattern.compile("(?m)^(\\S+) ==> (.*)$");
    private static final String AN_OBJECT = "an object";

    private record Line(String position, Map<String, String> locals) {}

    @OnEachJdk
    void goingBackIsJdisStepsReversed(Jdk jdk, @TempDir Path folder) throws Exception {
        Program program = RealLibraries.with(jdk, folder)
                .withQuickJit()
                .file("Main.java", MAIN.formatted(Long.getLong("rtdebug.seed", 42) + jdk.release()))
                .compile("-g");
        List<Line> expected = new Walk(program).through(jdk, folder);
        Collections.reverse(expected);
        assertThat(expected).hasSizeGreaterThan(400);

        // The small recordLimit below splits the recording into many small chunks. This tests that the call stack is
        // carried over from one chunk to the next.
        String sources =
                RealLibraries.sourceJars().stream().map(it -> ",sources=" + it).collect(Collectors.joining());
        try (Session session = program.start(
                "record=on,record=com.google.*,record=org.apache.*,recordLimit=200k,break=Main.java:{@end}" + sources,
                "Main")) {
            session.type("set depth=1");
            expected.forEach(line -> session.type("/reverse-step").type("/locals"));
            List<String> answers = List.of(session.endInput().awaitExit(0).split("/reverse-step\n", -1));
            for (int step = 0; step < expected.size(); step++) {
                Line wanted = expected.get(step);
                assertThat(read(answers.get(step + 1), wanted))
                        .as("step %d back:%n%s", step, answers.get(step + 1))
                        .isEqualTo(wanted);
            }
        }
    }

    /**
     * Parses rtdebug's answer, keeping only the variables that JDI also has. The others are dropped because, where a
     * loop jumps back to its start, rtdebug may still show the variables of the loop's body.
     */
    private static Line read(String answer, Line wanted) {
        Map<String, String> locals = new TreeMap<>();
        LOCAL.matcher(answer)
                .results()
                .filter(it -> wanted.locals().containsKey(it.group(1)))
                .forEach(it -> {
                    boolean isObject = AN_OBJECT.equals(wanted.locals().get(it.group(1)))
                            && !it.group(2).matches("null|<unavailable>");
                    locals.put(it.group(1), isObject ? AN_OBJECT : it.group(2));
                });
        return new Line(
                BACK.matcher(answer)
                        .results()
                        .findFirst()
                        .map(it -> it.group(1))
                        .orElse(answer),
                locals);
    }

    /**
     * Steps forwards under JDI through the debugged program's second call of {@code work}. The first call only
     * initialises the classes.
     */
    private static final class Walk {
        private final Program program;
        private final List<Line> lines = new ArrayList<>();
        private final Map<Integer, Integer> lineAtHeight = new HashMap<>();
        private int lastHeight = 1;

        Walk(Program program) {
            this.program = program;
        }

        List<Line> through(Jdk jdk, Path folder) throws Exception {
            String classPath = Stream.concat(Stream.of(folder.resolve("classes")), RealLibraries.jars().stream())
                    .map(Path::toString)
                    .collect(Collectors.joining(File.pathSeparator));
            try (Jdi jdi = new Jdi(jdk, classPath, "Main")) {
                EventRequestManager requests = jdi.vm.eventRequestManager();
                ClassPrepareRequest prepare = requests.createClassPrepareRequest();
                prepare.addClassFilter("Main");
                prepare.enable();
                jdi.runToTheEnd(event -> {
                    if (event instanceof ClassPrepareEvent prepared) {
                        requests.createBreakpointRequest(prepared.referenceType()
                                        .locationsOfLine(Integer.parseInt(program.fill("{@again}")))
                                        .get(0))
                                .enable();
                    } else if (event instanceof BreakpointEvent at) {
                        StepRequest step =
                                requests.createStepRequest(at.thread(), StepRequest.STEP_LINE, StepRequest.STEP_INTO);
                        List.of("java.*", "jdk.*", "sun.*").forEach(step::addClassExclusionFilter);
                        step.enable();
                    } else if (event instanceof LocatableEvent at && at.thread().frameCount() == 1) {
                        requests.deleteEventRequests(requests.stepRequests());
                    } else if (event instanceof LocatableEvent at) {
                        arrive(at.location(), at.thread());
                    }
                });
            }
            return lines;
        }

        /**
         * Notes the place that a JDI step has reached. It skips the places where JDI stops and rtdebug does not: the
         * middle of a line to which a call has returned, and compiler-generated code.
         */
        private void arrive(Location location, ThreadReference thread) throws Exception {
            int height = thread.frameCount();
            boolean returned = height < lastHeight
                    && location.codeIndex() > 0
                    && lineAtHeight.getOrDefault(height, 0) == location.lineNumber();
            lastHeight = height;
            lineAtHeight.put(height, location.lineNumber());
            boolean isGenerated = location.lineNumber() < 0
                    || location.method().isBridge()
                    || (location.method().isSynthetic()
                            && !location.method().name().startsWith("lambda$"))
                    || (location.method().isConstructor()
                            && location.codeIndex() == 0
                            && location.declaringType().name().matches(".*\\$\\d+"));
            if (!returned && !isGenerated) {
                lines.add(new Line(location.sourceName() + ":" + location.lineNumber(), locals(thread.frame(0))));
            }
        }

        private static Map<String, String> locals(StackFrame frame) throws AbsentInformationException {
            Map<String, String> locals = new TreeMap<>();
            frame.getValues(frame.visibleVariables())
                    .forEach((variable, value) -> locals.put(
                            variable.name(),
                            value instanceof CharValue character
                                    ? "'" + character.value() + "'"
                                    : value instanceof StringReference text
                                            ? '"' + text.value() + '"'
                                            : value instanceof ObjectReference ? AN_OBJECT : String.valueOf(value)));
            locals.values().removeIf(it -> !it.matches("[ -~]*"));
            return locals;
        }
    }
}
