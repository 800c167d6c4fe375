package io.rtdebug.console.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.Interrupts;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads UTF-8 lines from a stream. It reads one byte at a time, without buffering, because whatever follows a line may
 * be input for the debugged program.
 */
final class LineInput {
    static final int MAX_LINE_BYTES = 1 << 20;
    private static final String BYTE_ORDER_MARK = "\uFEFF";

    private final InputStream in;
    private @Nullable CompletableFuture<Integer> first;

    LineInput(InputStream in) {
        this.in = in;
    }

    /** Returns whether reading can start without waiting. */
    boolean isReady() {
        try {
            return first == null ? in.available() > 0 : first.isDone();
        } catch (IOException closed) {
            return false;
        }
    }

    /**
     * Waits until a line has begun, or the input has ended.
     *
     * @throws Withdrawn if {@code isWithdrawn} reports that the input is no longer wanted
     */
    void await(BooleanSupplier isWithdrawn) {
        FileDescriptor descriptor = isReady() ? null : descriptor();
        if (descriptor == null || !InputPoll.isAvailable()) {
            awaitByReading(isWithdrawn);
            return;
        }
        while (!InputPoll.await(descriptor, Terminal.Editor.WITHDRAWAL_POLL_MILLIS)) {
            if (isWithdrawn.getAsBoolean()) {
                throw new Withdrawn();
            }
            letOtherVirtualThreadsRun();
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // A virtual thread keeps its carrier thread while in native code.
    private static void letOtherVirtualThreadsRun() {
        Thread.yield();
    }

    private @Nullable FileDescriptor descriptor() {
        try {
            return in instanceof FileInputStream file ? file.getFD() : null;
        } catch (IOException closed) {
            return null;
        }
    }

    /**
     * Waits by reading one byte on another thread, so that this thread can give up waiting; a blocking read of a stream
     * cannot be cancelled. That byte becomes the first byte of the next line.
     */
    private void awaitByReading(BooleanSupplier isWithdrawn) {
        if (first == null && !isReady()) {
            first = CompletableFuture.supplyAsync(
                    this::readByte, work -> Daemons.create("stdin", work).start());
        }
        while (first != null && !first.isDone()) {
            if (isWithdrawn.getAsBoolean()) {
                throw new Withdrawn();
            }
            awaitBriefly(first);
        }
    }

    private static void awaitBriefly(CompletableFuture<Integer> read) {
        boolean interrupted = Thread.interrupted();
        try {
            read.get(Terminal.Editor.WITHDRAWAL_POLL_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException theProgramsOwn) {
            interrupted = true;
        } catch (TimeoutException | ExecutionException notYet) {
            // The caller checks again whether the read is done.
        }
        if (interrupted) {
            Interrupts.raise(Thread.currentThread());
        }
    }

    /** Returns the next line without its line ending, or null at the end of input. */
    @Nullable
    String next() {
        int next = nextByte();
        if (next < 0) {
            return null;
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (; next >= 0 && next != '\n'; next = nextByte()) {
            if (bytes.size() == MAX_LINE_BYTES) {
                throw new TooLong();
            }
            bytes.write(next);
        }
        String line = bytes.toString(UTF_8);
        return line.substring(line.startsWith(BYTE_ORDER_MARK) ? 1 : 0, line.length() - (line.endsWith("\r") ? 1 : 0));
    }

    void skipRestOfLine() {
        int next;
        do {
            next = nextByte();
        } while (next >= 0 && next != '\n');
    }

    private int nextByte() {
        CompletableFuture<Integer> awaited = first;
        first = null;
        return awaited == null ? readByte() : awaited.join();
    }

    private int readByte() {
        try {
            return in.read();
        } catch (IOException closed) {
            return -1;
        }
    }

    /** Thrown for a line that is too long. The rest of the line is left unread. */
    static final class TooLong extends Refusal {
        private static final long serialVersionUID = 1L;

        TooLong() {
            super("skipping an input line longer than 1 MiB; split it, or if this is the program's own input,"
                    + " use console=tty or console=none");
        }
    }
}
