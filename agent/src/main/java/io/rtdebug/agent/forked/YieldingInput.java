package io.rtdebug.agent.forked;

import io.rtdebug.agent.run.RunFolder;
import io.rtdebug.console.terminal.InputPoll;
import java.io.FileDescriptor;
import java.io.FilterInputStream;
import java.io.IOException;

/** A build tool's standard input, which leaves the keys alone while a stop has the keyboard. */
public final class YieldingInput extends FilterInputStream {
    private static final int POLL_MILLIS = 50;

    private final RunFolder run;

    public YieldingInput(RunFolder run) {
        super(System.in);
        this.run = run;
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
                Thread.sleep(POLL_MILLIS);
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
        return in.available() > 0 || (InputPoll.isAvailable() && InputPoll.await(FileDescriptor.in, 0));
    }
}
