package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.Interrupts;
import java.io.PrintStream;
import java.util.concurrent.TimeUnit;

/**
 * Flushes {@code System.out}, so that what the program printed comes before what the console prints. A paused thread
 * may hold that stream's lock indefinitely, so a background thread does the flushing, and the caller waits only briefly
 * for it.
 */
public final class ProgramOutput implements Runnable {
    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private boolean started;
    private long requested;
    private long flushed;
    private boolean stuck;

    public void flush() {
        PrintStream out = System.out;
        if (out != null && Thread.holdsLock(out)) {
            flush(out);
        } else {
            flushOnOtherThread();
        }
    }

    private synchronized void flushOnOtherThread() {
        if (stuck) {
            return;
        }
        if (!started) {
            started = true;
            Daemons.create("flush", this).start();
        }
        long request = ++requested;
        notifyAll();
        boolean interrupted = false;
        long deadline = System.nanoTime() + PATIENCE_NANOS;
        for (long left = PATIENCE_NANOS; flushed < request && left > 0; left = deadline - System.nanoTime()) {
            try {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        stuck = flushed < request;
        if (interrupted) {
            Interrupts.raise(Thread.currentThread());
        }
    }

    @Override
    public void run() {
        while (true) {
            long request = awaitRequest();
            flush(System.out);
            markFlushed(request);
        }
    }

    private synchronized long awaitRequest() {
        while (flushed == requested) {
            try {
                wait();
            } catch (InterruptedException notMeantForUs) {
                // Keep waiting: some programs interrupt every thread they can find.
            }
        }
        return requested;
    }

    private synchronized void markFlushed(long request) {
        flushed = request;
        stuck = false;
        notifyAll();
    }

    private static void flush(PrintStream out) {
        try {
            out.flush();
        } catch (RuntimeException brokenStream) {
            // The stream belongs to the program, so the console does not report its failures.
        }
    }
}
