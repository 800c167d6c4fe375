package io.rtdebug.agent.control;

import io.rtdebug.agent.boot.bridge.Bridge;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps the bridge busy for just as long as something needs marks and plain probes to call in. */
public final class Attention {
    /** A site's interest bit: some breakpoint is bound there. */
    static final int BREAKPOINT = 1;

    private final Map<Thread, Error> aborts = new ConcurrentHashMap<>();
    private int holds;

    synchronized void hold() {
        holds++;
        Bridge.setBusy(true);
    }

    synchronized void release() {
        Bridge.setBusy(--holds > 0);
    }

    /** Makes a thread throw at its next probe, unless the returned action is run first. */
    public Runnable abort(Thread thread, Error signal) {
        aborts.put(thread, signal);
        hold();
        return () -> {
            aborts.remove(thread, signal);
            release();
        };
    }

    void throwIfAborted() {
        // Once only, so that finally blocks can run.
        Error signal = aborts.isEmpty() ? null : aborts.remove(Thread.currentThread());
        if (signal != null) {
            throw signal;
        }
    }
}
