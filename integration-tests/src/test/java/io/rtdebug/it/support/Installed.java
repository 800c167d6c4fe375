package io.rtdebug.it.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The distribution zip, unpacked as a user might unpack it: into a folder with a space in its name, with the
 * {@code rtdebug} script called through a symbolic link.
 */
public final class Installed {
    private static final Path FOLDER = Path.of("target", "installed").toAbsolutePath();
    private static boolean unpacked;

    private Installed() {}

    /** Returns the folder that holds the link to the script, to be put on the {@code PATH}. */
    public static synchronized Path bin() {
        if (!unpacked) {
            try (FileSystem zip = FileSystems.newFileSystem(
                            Program.JAR.resolveSibling("rtdebug.zip"), Map.of("enablePosixFileAttributes", true));
                    Stream<Path> entries = Files.walk(zip.getPath("rtdebug"))) {
                for (Path entry : entries.filter(Files::isRegularFile).toList()) {
                    Path file = FOLDER.resolve("my tools").resolve(entry.toString());
                    Files.createDirectories(file.getParent());
                    Files.copy(entry, file, StandardCopyOption.REPLACE_EXISTING);
                    Files.setPosixFilePermissions(file, Files.getPosixFilePermissions(entry));
                }
                Files.deleteIfExists(FOLDER.resolve("rtdebug"));
                Files.createSymbolicLink(FOLDER.resolve("rtdebug"), Path.of("my tools/rtdebug/bin/rtdebug"));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            unpacked = true;
        }
        return FOLDER;
    }

    /** Runs shell commands on a terminal, where {@code rtdebug}, {@code java} and build tools all use the given JDK. */
    public static Session shell(Jdk jdk, Program program, String commands) {
        Pty.assumeAvailable();
        return Pty.start(
                program,
                "export JAVA_HOME=" + Pty.quote(List.of(jdk.home().toString())) + "; PATH="
                        + Pty.quote(List.of(bin().toString())) + ":\"$JAVA_HOME/bin:$PATH\"; " + commands);
    }
}
