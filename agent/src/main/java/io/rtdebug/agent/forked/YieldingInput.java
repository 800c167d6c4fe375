package io.rtdebug.agent.forked;

import io.rtdebug.agent.run.RunFolder;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.terminal.InputPoll;
import io.rtdebug.console.terminal.Terminals;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.VarHandle;

/**
 * Wraps the program's standard input from the terminal, so that the program reads no keys while the debugger's console
 * is using the keyboard at a stop.
 */
public final class YieldingInput extends FilterInputStream {
    private static final int POLL_MILLIS = 50;

    private final RunFolder run;

    private YieldingInput(InputStream real, RunFolder run) {
        super(real);
        this.run = run;
    }

    /**
     * Installs the wrapper underneath the buffer of {@code System.in}, so that {@code System.in} stays the same object.
     */
    public static void install(RunFolder run, Role role) throws ReflectiveOperationException {
        // On Windows there is no way to tell whether the input is a terminal. It is taken to be one in a build tool's
        // JVM, because a build tool inherits its input from "rtdebug run" itself.
        boolean isTerminal = File.separatorChar == '/' ? Terminals.isTerminal(0) : role != Role.PROGRAM;
        if (run.isInteractive() && isTerminal && System.in instanceof FilterInputStream buffer) {
            VarHandle inner = PrivateAccess.lookup().findVarHandle(FilterInputStream.class, "in", InputStream.class);
            inner.setVolatile(buffer, (InputStream) new YieldingInput((InputStream) inner.get(buffer), run));
        }
    }

    @Override
    public int available() throws IOException {
        return run.isKeyboardTaken() ? 0 : in.available();
    }

    @Override
    public int read() throws IOException {
        awaitInput();
        return in.read();
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        if (length > 0) {
            awaitInput();
        }
        return in.read(buffer, offset, length);
    }

    // A blocking read cannot be cancelled, so wait here until the read would return at once.
    private void awaitInput() throws IOException {
        boolean interrupted = false;
        while (!isReady() || run.isKeyboardTaken()) {
            try {
                Thread.sleep(InputPoll.isAvailable() && !run.isKeyboardTaken() ? 0 : POLL_MILLIS);
            } catch (InterruptedException asAPlainReadDoes) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    // available() is 0 at the end of the input, as it is when nothing has been typed. Only InputPoll can detect the
    // end.
    private boolean isReady() throws IOException {
        return in.available() > 0 || (InputPoll.isAvailable() && InputPoll.await(FileDescriptor.in, POLL_MILLIS));
    }
}
