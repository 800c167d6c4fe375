package io.rtdebug.agent.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rtdebug.console.ConsoleOptions;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.BreakpointSpec;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class OptionsTest {
    private static final String CLEAN = """
            # a remark
            Cart.java:17 if name.equals("café")
            log com/acme/Cart.java:30 total={total}
            console = none
            """;

    @TempDir
    Path folder;

    private Options readConfig(byte[] bytes) throws IOException {
        return Options.read("config=" + Files.write(folder.resolve("my.conf"), bytes), Map.of());
    }

    private Options readConfig(String text) throws IOException {
        return readConfig(text.getBytes(StandardCharsets.UTF_8));
    }

    static Stream<byte[]> savedForms() {
        return Stream.of(
                ("\uFEFF" + CLEAN).getBytes(StandardCharsets.UTF_8),
                ("\uFEFF" + CLEAN.replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_16LE),
                CLEAN.getBytes(StandardCharsets.UTF_16),
                CLEAN.getBytes(StandardCharsets.UTF_16LE),
                CLEAN.getBytes(StandardCharsets.ISO_8859_1),
                CLEAN.replace('\n', '\r').getBytes(StandardCharsets.UTF_8),
                CLEAN.replace(' ', '\t').replace(":", " : ").getBytes(StandardCharsets.UTF_8),
                CLEAN.replace('/', '\\').strip().getBytes(StandardCharsets.UTF_8),
                CLEAN.replace("Cart.java:17", "\tat Cart.total(Cart.java:17)").getBytes(StandardCharsets.UTF_8),
                CLEAN.replace("none", "\"none\"  # never stop").getBytes(StandardCharsets.UTF_8));
    }

    @ParameterizedTest
    @MethodSource("savedForms")
    void aConfigFileReadsTheSameHoweverItWasSaved(byte[] saved) throws IOException {
        Options options = readConfig(saved);
        assertThat(options.breakpoints()).hasSize(2).isEqualTo(readConfig(CLEAN).breakpoints());
        assertThat(options.stops()).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Cart.java             | write Cart.java:LINE
            Cart.java:x           | write a number
            Cart.java:0           | write a number
            Cart.java:3 when x    | a condition starts with 'if'
            Cart.java:3 if        | has no condition
            brake Cart.java:3     | did you mean 'break'
            log Cart.java:3 {a    | add }
            log Cart.java:3       | has no text
            consol = tty          | did you mean 'console'
            console = stdo        | did you mean 'stdio'
            console tty           | write console = VALUE
            sources = no/such     | does not exist
            42                    | write File.java:42
            """)
    void aBadLineIsRefusedWithFileLineAndMend(String line, String mend) {
        assertThatThrownBy(() -> readConfig("# first\n" + line))
                .isInstanceOf(Refusal.class)
                .hasMessageContainingAll("my.conf:2: ", mend);
    }

    @Test
    void aCommaInsideBracketsOrQuotesBelongsToTheValue() {
        Options options = Options.read("break=A.java:1 if max(a, b) > ',' && s.equals(\"),\"),break=B.run", Map.of());
        assertThat(options.breakpoints())
                .extracting(BreakpointSpec::condition)
                .containsExactly("max(a, b) > ',' && s.equals(\"),\")", null);
    }

    @Test
    void theCommandLineWinsOverTheVariableAndThatOverTheFile() throws IOException {
        Path file = Files.writeString(folder.resolve("my.conf"), "console = none");
        Map<String, String> environment = Map.of("RTDEBUG_OPTS", "console=tty,config=" + file);
        assertThat(Options.read("", environment).console().mode()).isEqualTo(ConsoleOptions.Mode.TTY);
        assertThat(Options.read("console=stdio", environment).console().mode()).isEqualTo(ConsoleOptions.Mode.STDIO);
    }
}
