package io.rtdebug.console.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProgramLinesTest {
    @Test
    void textWithNoLineBreakIsPassedOnInWholeCharacters(@TempDir Path folder) throws IOException {
        String text = "€".repeat(20_000);
        List<String> shown = new ArrayList<>();
        try (FileOutputStream real = new FileOutputStream(folder.resolve("rest").toFile())) {
            ProgramLines lines = new ProgramLines(new FilterOutputStream(real), real, shown::add);
            lines.write(text.getBytes(StandardCharsets.UTF_8));
            lines.restore();
        }

        assertThat(Files.size(folder.resolve("rest"))).isLessThan(10_000);
        assertThat(String.join("", shown) + Files.readString(folder.resolve("rest")))
                .isEqualTo(text);
    }
}
