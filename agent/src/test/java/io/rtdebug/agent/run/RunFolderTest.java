package io.rtdebug.agent.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunFolderTest {
    private static String gradleScript(Path folder) throws IOException {
        return Files.readString(RunFolder.create(folder, List.of(), RunFolder.FrontEnd.PIPES, new ProcessBuilder(), "")
                .gradleScript()
                .toPath());
    }

    @Test
    void gradlesInitScriptDiffersForEachRunEvenInTheSameFolder(@TempDir Path home) throws IOException {
        assertThat(gradleScript(home.resolve("1.run"))).isNotEqualTo(gradleScript(home.resolve("1.run")));
    }
}
