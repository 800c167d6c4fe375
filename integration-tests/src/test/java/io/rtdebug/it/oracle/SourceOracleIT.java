package io.rtdebug.it.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Stops at lines of real libraries, chosen by a seeded random generator. Checks that each line's own expressions
 * compile at that stop, and have the types that javac gives them.
 */
class SourceOracleIT {
    private static final int LINES = Integer.getInteger("rtdebug.lines", 200);
    private static final Pattern STOP = Pattern.compile("Stopped at (\\S+) in (\\S+)");

    @OnEachJdk
    void aLinesOwnExpressionsHaveJavacsTypes(Jdk jdk, @TempDir Path folder) throws IOException {
        assertThat(compare(jdk, folder, true).faults()).isEmpty();
    }

    @Test
    void withoutTheSourceFewerThanOneInAHundredFail(@TempDir Path folder) throws IOException {
        Outcome outcome = compare(Jdk.running(), folder, false);
        System.out.println(
                outcome.faults().size() + " failed without the source:\n" + String.join("\n", outcome.faults()));
        assertThat(outcome.faults()).hasSizeLessThan(Math.max(1, outcome.compared() / 100));
    }

    private record Outcome(int compared, List<String> faults) {}

    private static Outcome compare(Jdk jdk, Path folder, boolean withSource) throws IOException {
        Program program = RealLibraries.workload(jdk, folder).withQuickJit();
        Map<String, String> sources = sources();
        Map<String, List<String>> pathsByName =
                sources.keySet().stream().collect(Collectors.groupingBy(it -> it.substring(it.lastIndexOf('/') + 1)));
        Function<String, List<String>> paths = location -> pathsByName.getOrDefault(location.split(":")[0], List.of());
        List<String> lines =
                new ArrayList<>(RealLibraries.linesRun(program, folder).keySet());
        lines.removeIf(it -> paths.apply(it).size() != 1);
        Collections.shuffle(lines, new Random(Long.getLong("rtdebug.seed", 42) + jdk.release()));
        Set<String> chosen = Set.copyOf(lines.subList(0, Math.min(LINES, lines.size())));
        sources.keySet()
                .retainAll(chosen.stream().map(it -> paths.apply(it).get(0)).toList());
        Map<String, List<LineExpressions.Typed>> expected =
                new LineExpressions(RealLibraries.jars()).at(sources, chosen);

        program.file(
                "stops.conf",
                Stream.concat(
                                RealLibraries.sourceJars().stream()
                                        .filter(it -> withSource)
                                        .map(it -> "sources = " + it),
                                expected.keySet().stream()
                                        .map(it -> "tbreak " + paths.apply(it).get(0) + it.substring(it.indexOf(':'))))
                        .collect(Collectors.joining("\n")));
        List<String> faults = new ArrayList<>();
        int compared = 0;
        int decompiled = 0;
        try (Session session = program.start("config=stops.conf", "-Duser.home=" + folder, "work.Workload")) {
            for (MatchResult stop = nextStop(session); stop != null; stop = nextStop(session.type("/continue"))) {
                decompiled += session.output().contains("(decompiled") ? 1 : 0;
                for (LineExpressions.Typed expression : expected.get(stop.group(1))) {
                    String answer = session.forgetOutput()
                            .type("/type " + expression.text())
                            .awaitPrompt()
                            .output()
                            .lines()
                            .skip(1)
                            .findFirst()
                            .orElseThrow();
                    if (answer.startsWith("error:")
                            || (expression.type() != null
                                    && !LineExpressions.simple(answer).equals(expression.type()))) {
                        faults.add(stop.group() + ": " + expression + " gave " + answer);
                    }
                    compared++;
                }
                session.forgetOutput();
            }
            session.awaitExit(0);
        }
        System.out.println(compared + " expressions compared on " + jdk);
        assertThat(compared).isGreaterThan(Math.min(LINES, lines.size()));
        assertThat(decompiled > expected.size() / 2)
                .as("%d listings were decompiled", decompiled)
                .isEqualTo(!withSource);
        return new Outcome(compared, faults);
    }

    /**
     * Waits for the next stop, and returns the match of its "Stopped at" line. Returns null once the program has ended.
     */
    private static MatchResult nextStop(Session session) {
        return session.awaitPromptOrEnd()
                ? STOP.matcher(session.output()).results().findFirst().orElseThrow()
                : null;
    }

    private static Map<String, String> sources() throws IOException {
        Map<String, String> texts = new TreeMap<>();
        for (Path jar : RealLibraries.sourceJars()) {
            try (ZipFile zip = new ZipFile(jar.toFile())) {
                for (ZipEntry entry : zip.stream()
                        .filter(it -> it.getName().endsWith(".java"))
                        .toList()) {
                    texts.put(
                            entry.getName(),
                            new String(zip.getInputStream(entry).readAllBytes(), StandardCharsets.UTF_8)
                                    .replace("\r\n", "\n"));
                }
            }
        }
        return texts;
    }
}
