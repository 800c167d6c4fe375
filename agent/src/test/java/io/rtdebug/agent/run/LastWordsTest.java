package io.rtdebug.agent.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.output.Journal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LastWordsTest {
    @TempDir
    Path folder;

    private Journal journal() {
        return new Journal(folder.resolve("journal").toFile());
    }

    private String withoutStops(int status) {
        return words().withoutStops(options(), status, List.of());
    }

    private LastWords words(String... command) {
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().clear();
        return new LastWords(journal(), builder);
    }

    private Options options(String... given) {
        return Options.ofRun(List.of(given), folder.toFile(), Map.of(), false);
    }

    @Test
    void aBreakpointThatBoundInAnyJvmIsNotNamed() {
        journal().note(Journal.Event.BOUND, "breakpoint 1", "");
        journal().note(Journal.Event.UNBOUND, "breakpoint 2", "no code\tat that\nline");
        journal().note(Journal.Event.UNSEEN, "breakpoint 1", "no such class");
        journal().note(Journal.Event.UNSEEN, "breakpoint 2", "no such class");
        assertThat(words().afterStops(options(), List.of()))
                .containsExactly("breakpoint 2 never bound: no code at that line");
    }

    @Test
    void theReasonGoesByHowFarTheCommandGot() {
        assertThat(withoutStops(0)).contains("no JVM took the agent");
        journal().note(Journal.Event.TOOL, "", "");
        assertThat(withoutStops(0)).contains("were the tests skipped?");
        assertThat(withoutStops(1)).contains("ran none of your code before it failed");
        journal().note(Journal.Event.JOINED, "1", "1");
        assertThat(withoutStops(0)).contains("no test failed");
        assertThat(withoutStops(1)).contains("the command failed, but no failing test or uncaught exception was seen");
    }

    @Test
    void testsThatFailedWithoutAStopAreNamedWhateverTheStatus() {
        journal().note(Journal.Event.JOINED, "1", "1");
        // The test "b" is noted twice, as when a build retries it, and must be counted once.
        List.of("a", "b", "b", "c", "d").forEach(name -> journal().note(Journal.Event.FAILED, name, ""));

        assertThat(withoutStops(0))
                .startsWith("nothing stopped: 4 tests failed")
                .contains("(a; b; c; ...)");
        assertThat(words().afterStops(options(), List.of()))
                .containsExactly("4 tests failed without a stop (a; b; c; ...)");
        assertThat(words().withoutStops(options("break=A.java:1"), 1, List.of()))
                .contains("no breakpoint was reached", "4 tests failed", "--catch tests");
        assertThat(words().afterStops(options("break=A.java:1", "catch=tests"), List.of()))
                .singleElement()
                .asString()
                .startsWith("4 tests failed without a stop");
    }

    @Test
    void aFlagThatKeepsAgentsOutIsFoundInTheCommandOrItsFiles() throws IOException {
        Files.writeString(folder.resolve("flags"), "-Djava.system.class.loader=Mine\n");

        assertThat(words("java", "@flags").withoutStops(options(), 1, List.of()))
                .contains("-Djava.system.class.loader");
        assertThat(words("java", "-XX:AOTMode=on").withoutStops(options(), 1, List.of()))
                .contains("-XX:AOTMode=on");
        assertThat(words("java", "@flags").withoutStops(options(), 0, List.of()))
                .doesNotContain("-Djava");

        Files.writeString(folder.resolve("pom.xml"), "<argLine>-XX:ArchiveClassesAtExit=a.jsa</argLine>");
        journal().note(Journal.Event.TOOL, "", "");
        assertThat(words("mvn", "test").withoutStops(options(), 1, List.of())).contains("-XX:ArchiveClassesAtExit");
    }
}
