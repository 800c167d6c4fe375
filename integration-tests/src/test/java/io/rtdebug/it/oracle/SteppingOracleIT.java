package io.rtdebug.it.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jdi.Location;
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
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that the same steps reach the same lines as under JDI (the JDK's debugger interface), with one exception:
 * after a return, JDI stops in the middle of the calling line, and rtdebug at the next line that starts in the caller.
 */
class SteppingOracleIT {
    private static final String MAIN = """
            import java.util.*;

            public class Main {
                interface Shape { int area(); }

                static class Square implements Shape {
                    final int side;
                    Square(int side) {
                        this.side = side;
                    }
                    public int area() {
                        return side * side;
                    }
                }

                static class Tile extends Square {
                    Tile() {
                        super(2);
                    }
                    public int area() {
                        int plain = super.area();
                        return plain - 1;
                    }
                }

                static int fib(int n) {
                    if (n < 2) {
                        return n;
                    }
                    int first = fib(n - 1);
                    int second = fib(n - 2);
                    return first + second;
                }

                static void fail(int depth) {
                    try {
                        if (depth == 0) {
                            throw new IllegalStateException();
                        }
                        fail(depth - 1);
                    } finally {
                        depth++;
                    }
                }

                static int round(int number) {
                    int total = fib(3);
                    for (Shape shape : List.of(new Square(number), new Tile())) {
                        total += shape.area();
                    }
                    try {
                        fail(1);
                    } catch (IllegalStateException e) {
                        total--;
                    }
                    switch (number) {
                        case 1 -> total++;
                        default -> total *= 2;
                    }
                    synchronized (Main.class) {
                        total += 2;
                    }
                    return total;
                }

                public static void main(String[] args) {
                    int total = 0; // @start
                    for (int number = 0; number < 4; number++) {
                        total += round(number);
                    }
                    total += List.of(1, 2).stream().mapToInt(it -> {
                        int twice = it * 2;
                        return twice;
                    }).sum();
                    System.out.println(total);
                }
            }
            """;
    private static final int STEPS = 400;

    @OnEachJdk
    void steppingIntoEverythingVisitsTheSameLines(Jdk jdk, @TempDir Path folder) throws Exception {
        compare(jdk, folder, Collections.nCopies(STEPS, "step"));
    }

    @OnEachJdk
    void aSeededMixOfStepsVisitsTheSameLines(Jdk jdk, @TempDir Path folder) throws Exception {
        Random random = new Random(Long.getLong("rtdebug.seed", 7));
        List<String> kinds = List.of("step", "step", "step", "step", "next", "next", "next", "finish");
        compare(
                jdk,
                folder,
                Stream.generate(() -> kinds.get(random.nextInt(kinds.size())))
                        .limit(STEPS)
                        .toList());
    }

    private static void compare(Jdk jdk, Path folder, List<String> wishes) throws Exception {
        Program program = Program.of(jdk, folder, MAIN);
        Walk walk = new Walk(wishes, Integer.parseInt(program.fill("{@start}")));
        try (Jdi jdi = new Jdi(jdk, folder.resolve("classes").toString(), "Main")) {
            walk.through(jdi);
        }
        try (Session session = program.start("break=Main.java:{@start}", "Main")) {
            walk.commands.forEach(session::type);
            String output = session.endInput().awaitExit(0);
            List<String> stops = Pattern.compile("Stopped at Main.java:(\\d+ in \\S+)")
                    .matcher(output)
                    .results()
                    .map(it -> it.group(1))
                    .toList();
            assertThat(stops).hasSizeGreaterThan(20).isEqualTo(walk.stops);
        }
    }

    /** Takes the steps under JDI, and notes each stop and the command that was given there. */
    private static final class Walk {
        final List<String> stops = new ArrayList<>();
        final List<String> commands = new ArrayList<>();
        private final Iterator<String> wishes;
        private final int startLine;
        private final Map<Integer, Integer> lineAtHeight = new HashMap<>();
        private int lastHeight;
        private int depth = StepRequest.STEP_INTO;

        Walk(List<String> wishes, int startLine) {
            this.wishes = wishes.iterator();
            this.startLine = startLine;
        }

        void through(Jdi jdi) throws Exception {
            EventRequestManager requests = jdi.vm.eventRequestManager();
            ClassPrepareRequest prepare = requests.createClassPrepareRequest();
            prepare.addClassFilter("Main");
            prepare.enable();
            jdi.runToTheEnd(event -> {
                if (event instanceof ClassPrepareEvent prepared) {
                    requests.createBreakpointRequest(prepared.referenceType()
                                    .locationsOfLine(startLine)
                                    .get(0))
                            .enable();
                } else if (event instanceof LocatableEvent at) {
                    requests.deleteEventRequests(requests.stepRequests());
                    arrive(at.location(), at.thread(), event instanceof BreakpointEvent);
                    StepRequest step = requests.createStepRequest(at.thread(), StepRequest.STEP_LINE, depth);
                    List.of("java.*", "jdk.*", "sun.*").forEach(step::addClassExclusionFilter);
                    step.enable();
                }
            });
        }

        private void arrive(Location location, ThreadReference thread, boolean isFirst) throws Exception {
            int height = thread.frameCount();
            boolean returned = height < lastHeight && lineAtHeight.getOrDefault(height, 0) == location.lineNumber();
            boolean generated = location.lineNumber() < 0;
            lastHeight = height;
            lineAtHeight.put(height, location.lineNumber());
            if (!isFirst && (generated || returned)) {
                depth = depth == StepRequest.STEP_OUT ? StepRequest.STEP_OVER : depth;
                return;
            }
            stops.add(location.lineNumber() + " in " + location.declaringType().name() + "."
                    + location.method().name());
            String wish = wishes.next();
            // Do not use "finish" in main, which would leave nothing to step through. In a lambda always use "step",
            // because JDI's other steps would end in the next call of the lambda.
            String command =
                    location.method().isSynthetic() ? "step" : wish.equals("finish") && height == 1 ? "next" : wish;
            commands.add(command);
            depth = command.equals("step")
                    ? StepRequest.STEP_INTO
                    : command.equals("next") ? StepRequest.STEP_OVER : StepRequest.STEP_OUT;
        }
    }
}
