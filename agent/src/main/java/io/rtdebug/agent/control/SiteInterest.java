package io.rtdebug.agent.control;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.instrument.Site;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/** Keeps the bridge busy for just as long as something needs marks and plain probes to call in. */
public final class SiteInterest {
    /** A site's interest bit: some breakpoint is bound there. */
    static final int BREAKPOINT = 1;
    /** A site's interest bit: some thread follows its method. */
    static final int FOLLOWED = 2;

    private final Control control;
    private final Map<Thread, Error> aborts = new ConcurrentHashMap<>();
    private final Map<Integer, Integer> followers = new HashMap<>();
    private int holds;
    private final AtomicInteger everywhere = new AtomicInteger();
    private final AtomicInteger everyThread = new AtomicInteger();

    SiteInterest(Control control) {
        this.control = control;
    }

    synchronized void hold() {
        holds++;
        Bridge.setBusy(true);
    }

    synchronized void release() {
        Bridge.setBusy(--holds > 0);
    }

    /** Has these sites report, for threads that follow something, until the returned action is run. */
    Runnable follow(List<Site> sites) {
        return until(change -> {
            for (Site site : sites) {
                site.owner().setInterest(site.id(), FOLLOWED, followers.merge(site.id(), change, Integer::sum) > 0);
                followers.remove(site.id(), 0);
            }
        });
    }

    /** As {@link #follow}, for all sites. */
    Runnable followEverywhere(boolean onEveryThread) {
        return until(change -> {
            everywhere.addAndGet(change);
            everyThread.addAndGet(onEveryThread ? change : 0);
        });
    }

    private Runnable until(IntConsumer count) {
        synchronized (this) {
            count.accept(1);
            hold();
        }
        control.refreshGates();
        AtomicBoolean ended = new AtomicBoolean();
        return () -> {
            if (!ended.getAndSet(true)) {
                synchronized (this) {
                    count.accept(-1);
                    release();
                }
                control.refreshGates();
            }
        };
    }

    /** @param interest a site's bits */
    boolean isFollowed(int interest) {
        return everywhere.get() > 0 || (interest & FOLLOWED) != 0;
    }

    boolean followsEveryThread() {
        return everyThread.get() > 0;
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
