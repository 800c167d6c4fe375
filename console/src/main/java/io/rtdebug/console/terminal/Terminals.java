package io.rtdebug.console.terminal;

import io.rtdebug.console.error.Refusal;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Opens terminals. Opening a terminal and printing to it are cheap, because line editing is not started until a thread
 * first stops.
 */
public final class Terminals {
    private static final int FILE_TYPE = 0xF000;
    private static final int CHARACTER_DEVICE = 0x2000;

    private Terminals() {}

    /**
     * Returns a terminal on the process's own stdin and stdout, even if the program has replaced {@code System.in} or
     * {@code System.out}.
     */
    public static Terminal stdio() {
        return new StdioTerminal(
                new FileInputStream(FileDescriptor.in), new FileOutputStream(FileDescriptor.out), !isTerminal(0));
    }

    /**
     * Returns the controlling terminal, even if stdin and stdout are redirected.
     *
     * @throws Refusal if the process has no controlling terminal
     */
    public static Terminal controlling() {
        try {
            return new TtyTerminal(TtyDevice.open());
        } catch (IOException e) {
            throw new Refusal("console=tty needs a controlling terminal, and this process has none: " + e.getMessage()
                    + "; start it from a terminal, or use console=stdio");
        }
    }

    /**
     * Returns the terminal for a process that runs only the console, and no debugged program. In such a process, piped
     * input can only be meant for the console, so the terminal reads stdin whenever stdin is piped.
     */
    public static Terminal ofStandardInput() {
        return isInputPiped() ? stdio() : ofOwnProcess();
    }

    /**
     * Like {@link #auto}, for a process that runs no debugged program. Such a process may use JLine's native code where
     * {@code /dev/tty} or {@code stty} is missing.
     */
    public static Terminal ofOwnProcess() {
        try {
            TtyDevice device = TtyDevice.open();
            if (device.givesKeys()) {
                return new TtyTerminal(device);
            }
        } catch (IOException notOnThisSystem) {
            // JLine's native code, which is tried next, may still work.
        }
        try {
            return isInputPiped() ? auto() : new TtyTerminal(JLineDevice.open());
        } catch (IOException noTerminal) {
            return auto();
        }
    }

    /**
     * Returns whether stdin is not a terminal. Call it only in a process that runs no debugged program, since it may
     * start the JDK's own line editor.
     */
    @SuppressWarnings("SystemConsoleNull") // Console.isTerminal is not in JDK 17.
    public static boolean isInputPiped() {
        boolean listsDescriptors = Files.exists(Path.of("/proc/self/fd")) || Files.exists(Path.of("/dev/fd"));
        return listsDescriptors ? !isTerminal(0) : System.console() == null;
    }

    /** Returns the controlling terminal if there is one, and otherwise a terminal on stdin and stdout. */
    public static Terminal auto() {
        try {
            return new TtyTerminal(TtyDevice.open());
        } catch (IOException noControllingTerminal) {
            return stdio();
        }
    }

    // Returns whether the given file descriptor is a terminal. This avoids System.console(), which on some JDKs starts
    // a line editor of its own.
    public static boolean isTerminal(int descriptor) {
        try {
            String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
        } catch (IOException | UnsupportedOperationException noProcFileSystem) {
            return isDeviceOtherThanNull(Path.of("/dev/fd/" + descriptor));
        }
    }

    // This is the closest test for a terminal that macOS and the BSDs allow without native code.
    private static boolean isDeviceOtherThanNull(Path file) {
        try {
            return ((Integer) Files.getAttribute(file, "unix:mode") & FILE_TYPE) == CHARACTER_DEVICE
                    && !Files.getAttribute(file, "unix:rdev")
                            .equals(Files.getAttribute(Path.of("/dev/null"), "unix:rdev"));
        } catch (IOException | UnsupportedOperationException notUnix) {
            return false;
        }
    }
}
