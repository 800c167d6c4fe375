package io.rtdebug.console.files;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;

/** Makes files and folders that only their owner can use. */
public final class PrivateFiles {

    private PrivateFiles() {}

    /** Creates a private folder and any missing parents, unless the folder exists. */
    public static void createFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder, attributes("rwx------", folder));
        }
    }

    /** Creates a private file and its folder. If the file exists, its permissions are made private. */
    public static void createFile(Path file) throws IOException {
        createFolder(Objects.requireNonNull(file.toAbsolutePath().getParent()));
        try {
            Files.createFile(file, attributes("rw-------", file));
        } catch (FileAlreadyExistsException exists) {
            if (isPosix(file) && Files.isRegularFile(file)) {
                Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
            }
        }
    }

    private static boolean isPosix(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    private static FileAttribute<?>[] attributes(String permissions, Path path) {
        return isPosix(path)
                ? new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
                }
                : new FileAttribute<?>[0];
    }
}
