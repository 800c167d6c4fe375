package io.rtdebug.console.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.Interrupts;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Sets and restores the terminal's modes through one small shell process, called the <i>guardian</i>. The guardian
 * starts {@code stty} far faster than the JVM can. It also outlives the JVM: when the guardian's stdin closes, for
 * whatever reason, the guardian restores the modes.
 */
final class TtyModes {
    /**
     * The modes that the console uses. Neither lets a key raise a signal, which would reach the whole process group,
     * including the build tool.
     */
    enum Mode {
        /** Each key arrives as it is typed, and is not echoed. */
        KEYS,
        /** The terminal edits and echoes a line. Ctrl-C ends the line, as Enter does. */
        LINES
    }

    // The guardian's script, which answers each request with one line. When the script's input ends, it restores the
    // original modes, but only if the terminal still has the modes that the script set. Any other modes mean that the
    // user's shell has taken the terminal back. The escape sequences turn off bracketed paste and the application
    // keypad.
    private static final String GUARDIAN = """
            trap '' HUP INT QUIT TERM PIPE TSTP
            exec 3<>/dev/tty
            found= last= size=
            take() {
              found=$(stty -g <&3) && size=$(stty -isig "$@" size <&3)
              echo $size
              [ "$found $*" = "$last" ] || { last="$found $*"; ours=$(stty -g <&3); }
            }
            while read -r request; do
              case $request in
                KEYS) reset='\\033[?2004l\\033[?1l\\033>'; take -icanon -echo -iexten -ixon min 1 time 0 ;;
                LINES) reset=; take icanon echo eol '^C' ;;
                size) stty size <&3 || echo ;;
                restore) [ -z "$found" ] || stty "$found" <&3; found=; echo ;;
              esac
            done
            trap '' TTOU
            if [ -n "$found" ] && [ "$(stty -g <&3)" = "$ours" ]; then stty "$found" <&3; printf "$reset\\n" >&3; fi
            """;

    private final Thread exitHook = Daemons.create("restore-terminal", this::restoreAtExit);
    private @Nullable Process guardian;
    private @Nullable HaltDelay haltGate;
    private boolean takenDuringExit;

    /** Sets a mode, and returns the window's size, which may have changed while the program had the terminal. */
    synchronized WindowSize take(Mode mode) {
        try {
            // Registering the hook again each time also reveals whether the JVM is already shutting down.
            Runtime.getRuntime().removeShutdownHook(exitHook);
            Runtime.getRuntime().addShutdownHook(exitHook);
        } catch (IllegalStateException exiting) {
            takenDuringExit = true;
        }
        haltGate = HaltDelay.start(this::dismissGuardian);
        return WindowSize.parse(ask(mode.name()));
    }

    /** Returns whether the modes can be set, which is false on a system without {@code sh} or {@code stty}. */
    synchronized boolean canBeSet() {
        return !ask("size").isEmpty();
    }

    synchronized WindowSize size() {
        return WindowSize.parse(ask("size"));
    }

    synchronized void restore() {
        if (guardian != null) {
            ask("restore");
        }
        openHaltGate();
        if (takenDuringExit) {
            dismissGuardian();
        }
    }

    private synchronized void restoreAtExit() {
        // A thread that has stopped in one of the program's shutdown hooks still needs the terminal.
        if (!takenDuringExit) {
            dismissGuardian();
            openHaltGate();
        }
    }

    private void openHaltGate() {
        if (haltGate != null) {
            haltGate.open();
            haltGate = null;
        }
    }

    private synchronized void dismissGuardian() {
        Process leaving = guardian;
        guardian = null;
        if (leaving == null) {
            return;
        }
        try {
            leaving.getOutputStream().close();
            leaving.waitFor(2, TimeUnit.SECONDS);
        } catch (IOException alreadyGone) {
            // The guardian has already ended, so there is nothing to wait for.
        } catch (InterruptedException e) {
            Interrupts.raise(Thread.currentThread());
        }
    }

    /**
     * Sends a request to the guardian, starting it if necessary. Returns its answer, or an empty string if there is
     * none.
     */
    private String ask(String request) {
        try {
            if (guardian == null || !guardian.isAlive()) {
                guardian = new ProcessBuilder("/bin/sh", "-c", GUARDIAN, "rtdebug-terminal-guardian")
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start();
            }
            guardian.getOutputStream().write((request + "\n").getBytes(UTF_8));
            guardian.getOutputStream().flush();
            BufferedReader answers = guardian.inputReader(UTF_8);
            String answer = answers.readLine();
            return answer == null ? "" : answer;
        } catch (IOException noShell) {
            return "";
        }
    }
}
