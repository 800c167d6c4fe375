package io.rtdebug.console.terminal;

import io.rtdebug.console.error.Refusal;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Opens a terminal. Opening and printing are cheap: line editing is started by the first stop. */
public final class Terminals {
    private static final int FILE_TYPE = 0xF000;
    private static final int CHARACTER_DEVICE = 0x2000;

    private Terminals() {}

    /** The process's own stdin and stdout, whatever the program has put in {@code System.in} and {@code out}. */
    public static Terminal stdio() {
        return new StdioTerminal(
                new FileInputStream(FileDescriptor.in), new FileOutputStream(FileDescriptor.out), !isTerminal(0));
    }

    /**
     * The controlling terminal, wherever stdin and stdout lead.
     *
     * @throws Refusal if the process has none
     */
    public static Terminal controlling() {
        try {
            return new TtyTerminal(TtyDevice.open());
        } catch (IOException e) {
            throw new Refusal("console=tty needs a controlling terminal, and this process has none: " + e.getMessage()
                    + "; start it from a terminal, or use console=stdio");
        }
    }

    /** For a process that is the console and nothing else: piped input is meant for it. */
    public static Terminal ofStandardInput() {
        return isInputPiped() ? stdio() : ofOwnProcess();
    }

    /** As {@link #auto}, in a process that runs no program; so JLine's native code can stand in for {@code /dev/tty} and {@code stty}. */
    public static Terminal ofOwnProcess() {
        try {
            TtyDevice device = TtyDevice.open();
            if (device.givesKeys()) {
                return new TtyTerminal(device);
            }
        } catch (IOException notOnThisSystem) {
            // JLine may have a way.
        }
        try {
            return isInputPiped() ? auto() : new TtyTerminal(JLineDevice.open());
        } catch (IOException noTerminal) {
            return auto();
        }
    }

    /** Only for such a process, since it may start the JDK's own line editor. */
    @SuppressWarnings("SystemConsoleNull") // Console.isTerminal is not in JDK 17.
    public static boolean isInputPiped() {
        boolean listsDescriptors = Files.exists(Path.of("/proc/self/fd")) || Files.exists(Path.of("/dev/fd"));
        return listsDescriptors ? !isTerminal(0) : System.console() == null;
    }

    /** The controlling terminal if there is one, else stdin and stdout. */
    public static Terminal auto() {
        try {
            return new TtyTerminal(TtyDevice.open());
        } catch (IOException noControllingTerminal) {
            return stdio();
        }
    }

    // System.console() would say so too, but on some JDKs it starts a line editor of its own.
    public static boolean isTerminal(int descriptor) {
        try {
            String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
        } catch (IOException | UnsupportedOperationException noProcFileSystem) {
            return isDeviceOtherThanNull(Path.of("/dev/fd/" + descriptor));
        }
    }

    // As near as macOS and the BSDs tell without native code.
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
