package io.rtdebug.agent.attach;

import io.rtdebug.console.files.PrivateFiles;
import io.rtdebug.console.files.TextFiles;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Chooses the path of a JVM's socket, which is in a folder that only its owner can enter. */
public final class SocketPaths {
    /** The limit on a socket's path is 104 bytes on macOS, and 108 on Linux. */
    private static final int LONGEST_PATH = 100;

    private SocketPaths() {}

    static Path of(@Nullable Path home, long pid) throws IOException {
        if (home == null) {
            return inTemporaryFolder(pid);
        }
        Path inHome = home.toAbsolutePath().resolve("sockets").resolve(pid + ".sock");
        return inHome.toString().getBytes(StandardCharsets.UTF_8).length <= LONGEST_PATH
                ? inHome
                : inTemporaryFolder(pid);
    }

    /**
     * Returns the folder for the socket and files of this {@code rtdebug run} process. This method creates the folder's
     * parent, but not the folder itself.
     */
    public static Path forRun(@Nullable Path home) throws IOException {
        long pid = ProcessHandle.current().pid();
        Path socket = of(home, pid);
        try {
            secureFolder(socket);
        } catch (IOException homeIsUnusable) {
            socket = inTemporaryFolder(pid);
            secureFolder(socket);
        }
        return socket.resolveSibling(pid + ".run");
    }

    /**
     * Returns the socket's path in the temporary folder. It is used when the home folder's path is too long, or the
     * home folder cannot be written, as in many containers.
     */
    static Path inTemporaryFolder(long pid) throws IOException {
        String temporary = File.separatorChar == '/' ? "/tmp" : System.getProperty("java.io.tmpdir");
        return Path.of(temporary, "rtdebug-" + TextFiles.currentUser(), pid + ".sock");
    }

    /** Creates the socket's folder if it is missing, and makes sure that no other user can enter it. */
    static void secureFolder(Path socket) throws IOException {
        Path folder = Objects.requireNonNull(socket.getParent());
        PrivateFiles.createFolder(folder);
        PosixFileAttributeView view =
                Files.getFileAttributeView(folder, PosixFileAttributeView.class, LinkOption.NOFOLLOW_LINKS);
        if (view != null) {
            if (!view.readAttributes().isDirectory()
                    || !view.getOwner().getName().equals(TextFiles.currentUser())) {
                throw new IOException(folder + " is a link or belongs to another user; remove it, or set RTDEBUG_HOME");
            }
            view.setPermissions(PosixFilePermissions.fromString("rwx------"));
        }
    }
}
