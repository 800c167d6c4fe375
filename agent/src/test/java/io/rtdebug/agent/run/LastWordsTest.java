package io.rtdebug.agent.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.output.Journal;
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
        return new LastWords(journal())
                .withoutStops(Options.ofRun(List.of(), folder.toFile(), Map.of(), false), status, List.of());
    }

    @Test
    void aBreakpointThatBoundInAnyJvmIsNotNamed() {
        journal().note(Journal.Event.BOUND, "breakpoint 1", "");
        journal().note(Journal.Event.UNBOUND, "breakpoint 2", "no code\tat that\nline");
        journal().note(Journal.Event.UNSEEN, "breakpoint 1", "no such class");
        journal().note(Journal.Event.UNSEEN, "breakpoint 2", "no such class");
        assertThat(new LastWords(journal()).afterStops(List.of()))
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
        assertThat(withoutStops(1)).contains("the command failed, but not by an exception");
    }
}
