package io.rtdebug.it.cases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs every {@code .case} file on every JDK. */
class CasesIT {
    private static final Path CASES = Path.of("src/test/resources/cases");

    /**
     * The folders of cases that are sampled: even if the property {@code rtdebug.skippedCases} names such a folder, one
     * out of every {@link #SAMPLE_STEP} of its cases is run.
     */
    private static final List<String> SAMPLED = List.of("harm", "reload", "rewind");

    private static final int SAMPLE_STEP = 5;

    static Stream<Arguments> cases() throws IOException {
        String wanted = System.getProperty("rtdebug.cases", "");
        List<String> skipped =
                List.of(System.getProperty("rtdebug.skippedCases", "").split(","));
        List<Path> all;
        try (Stream<Path> files = Files.walk(CASES)) {
            all = files.map(CASES::relativize)
                    .filter(path ->
                            path.toString().endsWith(".case") && path.toString().contains(wanted))
                    .sorted()
                    .toList();
        }
        List<Path> paths = all.stream()
                .filter(path ->
                        !wanted.isEmpty() || !skipped.contains(path.getName(0).toString()) || isInSample(path, all))
                .toList();
        assertThat(paths).as("cases whose path contains \"%s\"", wanted).isNotEmpty();

        return Jdk.all().stream().flatMap(jdk -> paths.stream().map(path -> arguments(path, jdk)));
    }

    private static boolean isInSample(Path path, List<Path> all) {
        return SAMPLED.contains(path.getName(0).toString()) && all.indexOf(path) % SAMPLE_STEP == 0;
    }

    @ParameterizedTest(name = "{0} on {1}")
    @MethodSource("cases")
    void printsItsTranscript(Path path, Jdk jdk, @TempDir Path folder) throws IOException {
        CaseFile caseFile = CaseFile.parse(Files.readString(CASES.resolve(path)));
        assumeTrue(caseFile.number("jdk", 17) <= jdk.release(), "needs a newer JDK");
        assumeTrue(caseFile.number("newest-jdk", jdk.release()) >= jdk.release(), "needs an older JDK");
        try {
            // The cases in the "cost" and "harm" folders are about what the JIT does, and so get no extra JVM flags.
            boolean needsJit = path.startsWith("cost") || path.startsWith("harm");
            check(caseFile, new Program(jdk, folder), needsJit ? "" : System.getProperty("rtdebug.caseFlags", ""));
        } catch (AssertionError fault) {
            // Add the case's path and the JDK to the message, because Maven's summary identifies the runs of a
            // parameterised test only by number.
            throw new AssertionError(path + " on " + jdk + ": " + fault.getMessage(), fault);
        }
    }

    private static void check(CaseFile caseFile, Program program, String flags) {
        caseFile.files().forEach(program::file);
        program.compile(caseFile.words("javac", "-g").toArray(String[]::new));
        try (Session session = start(caseFile, program, flags)) {
            session.press(caseFile.transcript().input()).endInput().awaitExit();
            Optional<String> fault = caseFile.transcript().firstFault(session.output());
            if (fault.isPresent()) {
                throw session.failure(fault.get());
            }
            session.awaitExit(caseFile.number("exit", 0));
        }
    }

    private static Session start(CaseFile caseFile, Program program, String flags) {
        String options = caseFile.text("options", "");
        String[] arguments = Stream.concat(
                        caseFile.words("java", flags).stream(), Stream.of(caseFile.text("main", "Main")))
                .toArray(String[]::new);
        return caseFile.text("agent", "yes").equals("no")
                ? program.startWithoutAgent(options, arguments)
                : program.start(options, arguments);
    }
}
