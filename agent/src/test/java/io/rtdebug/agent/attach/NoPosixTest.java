package io.rtdebug.agent.attach;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.console.files.PrivateFiles;
import io.rtdebug.console.files.TextFiles;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests the making of files that are private to the user on a file system without POSIX permissions, as on Windows. A
 * zip file system stands in for such a file system.
 */
class NoPosixTest {
    @Test
    void privateFilesAreMadeAndTrusted(@TempDir Path folder) throws IOException {
        try (FileSystem plain = FileSystems.newFileSystem(folder.resolve("disk.zip"), Map.of("create", true))) {
            assertThat(plain.supportedFileAttributeViews()).doesNotContain("posix");
            SocketPaths.secureFolder(plain.getPath("/home/sockets/1.sock"));
            Path settings = plain.getPath("/home/sockets/1.run/settings");
            PrivateFiles.createFile(settings);
            PrivateFiles.createFile(settings);
            assertThat(settings).isRegularFile();
            assertThat(TextFiles.whyUntrusted(settings)).isNull();
        }
    }
}
