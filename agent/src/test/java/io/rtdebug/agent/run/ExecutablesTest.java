package io.rtdebug.agent.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExecutablesTest {
    private static final List<String> WINDOWS = List.of(".exe", ".cmd");

    @TempDir
    Path folder;

    private File program(String name) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        File file = Files.createFile(folder.resolve(name)).toFile();
        assertThat(file.setExecutable(true)).isTrue();
        return file;
    }

    private List<String> path() {
        return List.of(
                folder.resolve("first").toString(), folder.resolve("second").toString());
    }

    @Test
    void windowsTakesTheBatchFileAndNotTheShellScriptBesideIt() throws IOException {
        File script = program("second/mvn");
        File batch = program("second/mvn.cmd");
        assertThat(Executables.find("mvn", path(), WINDOWS)).isEqualTo(batch);
        assertThat(Executables.find("mvn.cmd", path(), WINDOWS)).isEqualTo(batch);
        assertThat(Executables.find(script.getPath(), List.of(), WINDOWS)).isEqualTo(batch);
        assertThat(Executables.find("mvn", path(), List.of())).isEqualTo(script);
    }

    @Test
    void theFirstFolderWinsAndAFolderIsNoProgram() throws IOException {
        File first = program("first/java.cmd");
        program("second/java.exe");
        program("first/gradle/inside");
        assertThat(Executables.find("java", path(), WINDOWS)).isEqualTo(first);
        assertThat(Executables.find("gradle", path(), List.of())).isNull();
    }
}
