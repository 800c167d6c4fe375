package io.rtdebug.console.repl;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.Settings;
import io.rtdebug.console.terminal.Terminals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
    @TempDir
    Path folder;

    private History open() {
        return new History(
                folder.resolve("home"), new Printer(Terminals::stdio, new Settings(wanted -> {}), null, () -> false));
    }

    @Test
    void entriesComeBackWholeFromAPrivateFile() throws IOException {
        List<String> entries = List.of("\"a\\nb\"", "if (x) {\n  y();\r\n}", "c:\\", "é");
        entries.forEach(open()::add);
        assertThat(open().entries()).isEqualTo(entries);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve("home/history"))))
                .isEqualTo("rw-------");
    }

    @Test
    void twoWritersLoseNothing() {
        List<String> entries =
                IntStream.range(0, 400).mapToObj(i -> "line\n" + i).toList();
        Stream.of(entries.subList(0, 200), entries.subList(200, 400))
                .parallel()
                .forEach(half -> half.forEach(open()::add));
        assertThat(open().entries()).containsExactlyInAnyOrderElementsOf(entries);
    }

    @Test
    void aHalfWrittenEntryDoesNotSpoilTheNext() throws IOException {
        open().add("first");
        Files.writeString(folder.resolve("home/history"), "kille", StandardOpenOption.APPEND);
        open().add("next");
        assertThat(open().entries()).containsExactly("first", "kille", "next");
    }
}
