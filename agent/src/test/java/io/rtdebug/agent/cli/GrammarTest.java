package io.rtdebug.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rtdebug.console.error.Refusal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GrammarTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            run mvn --break x -- @file     | mvn --break x -- @file
            run --break=A.b -- -odd ps     | -odd ps
            run --catch tests ps --help    | ps --help
            """)
    void allFromTheCommandOnIsTheCommands(String line, String command) {
        List<String> words = Grammar.parse(line.split(" ")).subcommand().matchedPositionalValue(0, List.of());
        assertThat(words).containsExactly(command.split(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            rnu                 | did you mean 'run'?
            mvn test            | did you mean 'run mvn'?
            run --brake=x java  | unknown argument '--brake'; did you mean '--break'?
            --rcfile            | --rcfile has no value
            attach 1 2          | attach takes one process id
            """)
    void aMistakeIsNamedWithItsMend(String line, String message) {
        assertThatThrownBy(() -> Grammar.parse(line.split(" ")))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining(message);
    }

    @Test
    void theClassPathHasThreeNamesAndAddsUp() {
        assertThat(Grammar.parse("-cp", "a", "-classpath=b", "--class-path", "c")
                        .matchedOption("--class-path")
                        .stringValues())
                .containsExactly("a", "b", "c");
    }
}
