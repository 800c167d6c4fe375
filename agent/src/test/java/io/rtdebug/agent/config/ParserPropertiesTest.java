package io.rtdebug.agent.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.parse.BreakpointParser;
import io.rtdebug.console.parse.LocationParser;
import io.rtdebug.console.render.Escapes;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that the parsers, given any text, either return a result or throw a {@code Refusal} with a readable message.
 */
class ParserPropertiesTest {
    private static final int ROUNDS = 5000;
    private static final List<String> PIECES = List.of(
            "break",
            "tbreak",
            "log",
            "action",
            "catch",
            "trace",
            "load",
            "if",
            "at",
            "console",
            "timeout",
            "include",
            "output",
            "sources",
            "stdio",
            "uncaught",
            "Cart.java",
            "com.acme.Cart",
            "total",
            "12",
            "0",
            "99999999999",
            "30s",
            "=",
            "=",
            ",",
            ":",
            ":",
            ".",
            " ",
            " ",
            " ",
            "\t",
            "\n",
            "\r",
            "(",
            ")",
            "{",
            "}",
            "[",
            "]",
            "~[",
            "\"",
            "'",
            "\\",
            "/",
            "#",
            "*",
            "<init>",
            "é",
            "\0",
            "\uFEFF",
            "\uD83D");

    private final Random random = new Random(Long.getLong("rtdebug.seed", 1));

    private String text() {
        return random.ints(random.nextInt(9), 0, PIECES.size())
                .mapToObj(PIECES::get)
                .collect(Collectors.joining());
    }

    /** Runs the check on random texts, and asserts that it accepts some, refuses the others, and never crashes. */
    private void fuzz(Consumer<String> check) {
        int accepted = 0;
        for (int round = 0; round < ROUNDS; round++) {
            String text = text();
            try {
                check.accept(text);
                accepted++;
            } catch (Refusal refusal) {
                assertThat(refusal.getMessage()).as(text).hasSizeGreaterThan(20).doesNotContain("Exception");
            } catch (RuntimeException crash) {
                throw new AssertionError("crashed on: " + Escapes.line(text), crash);
            }
        }
        assertThat(accepted).isStrictlyBetween(0, ROUNDS);
    }

    @Test
    void options() {
        fuzz(text -> checkWritesBack(Options.read(text, Map.of())));
        Options.KEYS.stream()
                .filter(it -> !it.equals("profile"))
                .forEach(key ->
                        fuzz(text -> checkWritesBack(Options.read(text.isEmpty() ? "" : key + "=" + text, Map.of()))));
    }

    /**
     * Checks that each breakpoint is unchanged after it is written as a command and parsed again, as the
     * {@code restart} command does.
     */
    private static void checkWritesBack(Options options) {
        options.breakpoints().forEach(ParserPropertiesTest::checkWritesBack);
    }

    private static void checkWritesBack(BreakpointSpec spec) {
        String arguments = spec.asCommand().substring(spec.kind().command().length());
        assertThat(readAgain(() -> BreakpointParser.parse(spec.kind(), arguments, null)))
                .isEqualTo(spec);
    }

    /**
     * Runs a parser on text that was written out from an accepted value. A refusal fails the test, so that it is not
     * mistaken for a proper refusal of the random text.
     */
    private static <T> T readAgain(Supplier<T> parser) {
        try {
            return parser.get();
        } catch (Refusal refusal) {
            throw new AssertionError("what was accepted is refused once it is written out", refusal);
        }
    }

    @Test
    void configFiles(@TempDir Path folder) {
        fuzz(text -> {
            try {
                Path file = Files.write(folder.resolve("my.conf"), text.getBytes(StandardCharsets.UTF_8));
                checkWritesBack(Options.read("config=" + file, Map.of()));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    @Test
    void locations() {
        fuzz(text -> {
            Location location = LocationParser.parse(text, null);
            assertThat(readAgain(() -> LocationParser.parse(location.toString(), null)))
                    .as(text)
                    .isEqualTo(location);
        });
    }

    @Test
    void whatIsParsedReadsTheSameWhenWrittenAgain() {
        for (BreakpointSpec.Kind kind : BreakpointSpec.Kind.values()) {
            fuzz(text -> checkWritesBack(
                    BreakpointParser.parse(kind, random.nextBoolean() ? "Cart.java:12 " + text : text, null)));
        }
    }

    @Test
    void anEndlessConfigFileIsRefusedUnread() {
        org.junit.jupiter.api.Assumptions.assumeTrue(new File("/dev/zero").exists());
        assertThatThrownBy(() -> Options.read("config=/dev/zero", Map.of()))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("larger than 1024 KB");
    }
}
