package io.rtdebug.console.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.terminal.Terminal.Signal;
import io.rtdebug.console.terminal.Terminal.Typed;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class StdioTerminalTest {
    private static final Terminal.Editor PLUS_CONTINUES = new Terminal.Editor() {
        @Override
        public boolean isUnfinished(String input) {
            return input.endsWith("+");
        }

        @Override
        public Completions complete(String inputBeforeCursor) {
            return new Completions(0, List.of());
        }
    };

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    @Test
    void echoesEachLineAfterItsPrompt() {
        assertThat(read(terminal("1 +\n2\n"))).isEqualTo(new Typed("1 +\n2"));
        assertThat(out.toString(UTF_8)).isEqualTo("> 1 +\n   ...> 2\n");
    }

    @Test
    void readsLinesAsEditorsSaveThem() {
        Terminal terminal = terminal("\uFEFFé\r\n\r\nlast");
        assertThat(List.of(read(terminal), read(terminal), read(terminal), read(terminal)))
                .containsExactly(new Typed("é"), new Typed(""), new Typed("last"), Signal.END_OF_INPUT);
    }

    @Test
    void handsOverUnfinishedInputAtTheEnd() {
        assertThat(read(terminal("1 +\n"))).isEqualTo(new Typed("1 +"));
    }

    @Test
    void leavesTheRestOfTheInputToTheProgram() {
        ByteArrayInputStream in = new ByteArrayInputStream("c\nrest".getBytes(UTF_8));
        read(new StdioTerminal(in, out, true));
        assertThat(in).hasContent("rest");
    }

    @Test
    void refusesAnOverlongLineAndReadsOn() {
        assertThat(read(terminal("x".repeat(LineInput.MAX_LINE_BYTES + 9) + "\nnext\n")))
                .isEqualTo(new Typed("next"));
        assertThat(out.toString(UTF_8)).contains("\nerror: skipping an input line longer than 1 MiB");
    }

    @Test
    void printsWhileAnotherThreadHoldsSystemOut() {
        PrintStream original = System.out;
        PrintStream held = new PrintStream(new ByteArrayOutputStream()) {
            @Override
            public synchronized void flush() {}
        };
        System.setOut(held);
        try {
            synchronized (held) {
                assertTimeoutPreemptively(
                        Duration.ofSeconds(30), () -> terminal("").println("logged"));
            }
        } finally {
            System.setOut(original);
        }
        assertThat(out.toString(UTF_8)).isEqualTo("logged\n");
    }

    private Terminal terminal(String input) {
        return new StdioTerminal(new ByteArrayInputStream(input.getBytes(UTF_8)), out, true);
    }

    private static Terminal.Input read(Terminal terminal) {
        return terminal.read("> ", PLUS_CONTINUES);
    }
}
