package io.rtdebug.console.files;

import io.rtdebug.console.error.Refusal;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads text files in the various encodings and line endings that people save them with. This class is used during the
 * agent's {@code premain}, so it must use no lambdas, streams or regular expressions, which are slow to start.
 */
public final class TextFiles {
    private TextFiles() {}

    /**
     * Returns the file's text, with every kind of line break turned into {@code \n}.
     *
     * @throws Refusal if the file cannot be read, or is longer than {@code maxBytes}
     */
    public static String read(File file, int maxBytes) {
        if (!file.exists()) {
            throw new Refusal(file + " does not exist; looked for " + file.getAbsolutePath());
        }
        try (InputStream in = new FileInputStream(file)) {
            byte[] bytes = in.readNBytes(maxBytes + 1);
            if (bytes.length > maxBytes) {
                throw new Refusal(file + " is larger than " + maxBytes / 1024 + " KB; is it the right file?");
            }
            return decode(bytes);
        } catch (IOException e) {
            throw new Refusal("cannot read " + e.getMessage());
        }
    }

    /**
     * Decodes text in the encoding that its byte order mark names. Without a mark, it uses UTF-16 if the first bytes
     * look like UTF-16, else UTF-8 if the bytes are valid UTF-8, else Windows-1252.
     */
    public static String decode(byte[] bytes) {
        String text = new String(bytes, charset(bytes));
        return (text.startsWith("\uFEFF") ? text.substring(1) : text)
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    private static Charset charset(byte[] bytes) {
        if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) {
            return Charset.forName("UTF-32LE");
        }
        if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
            return Charset.forName("UTF-32BE");
        }
        if (startsWith(bytes, 0xFF, 0xFE) || (bytes.length > 1 && bytes[0] != 0 && bytes[1] == 0)) {
            return StandardCharsets.UTF_16LE;
        }
        if (startsWith(bytes, 0xFE, 0xFF) || (bytes.length > 1 && bytes[0] == 0 && bytes[1] != 0)) {
            return StandardCharsets.UTF_16BE;
        }
        byte[] again = new String(bytes, StandardCharsets.UTF_8).getBytes(StandardCharsets.UTF_8);
        return Arrays.equals(bytes, again) ? StandardCharsets.UTF_8 : Charset.forName("windows-1252");
    }

    private static boolean startsWith(byte[] bytes, int... prefix) {
        for (int i = 0; i < prefix.length; i++) {
            if (i >= bytes.length || (bytes[i] & 0xFF) != prefix[i]) {
                return false;
            }
        }
        return true;
    }

    /**
     * Checks the owner and permissions of a file whose code the debugger would run without being asked to, such as a
     * start-up script (rc file) or a plugin. Returns the reason why the file must be skipped, or null if it is safe.
     */
    public static @Nullable String whyUntrusted(Path file) {
        try {
            PosixFileAttributes attributes = Files.readAttributes(file, PosixFileAttributes.class);
            String owner = attributes.owner().getName();
            if (!owner.equals("root") && !owner.equals(currentUser())) {
                return "it belongs to " + owner;
            }
            Set<PosixFilePermission> permissions = attributes.permissions();
            // A group named after the owner is that user's private group, so write permission for that group is safe.
            // The common umask 002 gives this permission.
            boolean groupWrites = permissions.contains(PosixFilePermission.GROUP_WRITE)
                    && (owner.equals("root") || !attributes.group().getName().equals(owner));
            return groupWrites || permissions.contains(PosixFilePermission.OTHERS_WRITE)
                    ? "others can write it (chmod go-w mends that)"
                    : null;
        } catch (UnsupportedOperationException notPosix) {
            return null;
        } catch (IOException e) {
            return "its owner cannot be read: " + e.getMessage();
        }
    }

    /**
     * Returns the name of the user that this process runs as. The {@code user.name} property can give a different name.
     */
    public static String currentUser() throws IOException {
        Path self = Path.of("/proc/self");
        return Files.exists(self) ? Files.getOwner(self).getName() : System.getProperty("user.name");
    }
}
