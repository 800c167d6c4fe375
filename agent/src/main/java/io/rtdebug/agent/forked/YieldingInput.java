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

/** Standard input from the terminal, which leaves the keys alone while a stop has the keyboard. */
public final class YieldingInput extends FilterInputStream {
    private static final int POLL_MILLIS = 50;

    private final RunFolder run;

    private YieldingInput(InputStream real, RunFolder run) {
        super(real);
        this.run = run;
    }

    /** It goes in beneath the buffer, so that {@code System.in} stays the same object. */
    public static void install(RunFolder run, Role role) throws ReflectiveOperationException {
        // Windows does not tell, but a build tool has the input of run itself.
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

    // A read that has begun cannot be called off, so none begins until it would return at once.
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

    // Only the poll sees the end of the input.
    private boolean isReady() throws IOException {
        return in.available() > 0 || (InputPoll.isAvailable() && InputPoll.await(FileDescriptor.in, POLL_MILLIS));
    }
}
