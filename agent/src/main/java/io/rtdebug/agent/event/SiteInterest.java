package io.rtdebug.agent.event;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.weave.MarkSwitch;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Knows which sites anyone needs to hear from. While there are none, probes do not call the agent at all. */
public final class SiteInterest {
    /** A site's interest bit: some breakpoint is bound there. */
    public static final int BREAKPOINT = 1;
    /** A site's interest bit: some thread follows its method. */
    private static final int FOLLOWED = 2;

    private final List<Map.Entry<Thread, Error>> aborts = new CopyOnWriteArrayList<>();
    private final Map<Integer, Integer> followers = new HashMap<>();
    private int holds;

    /** The sites that {@link #listen} was given, each as often as it was. */
    private final List<Integer> listened = new ArrayList<>();

    private final MarkSwitch marks;
    private final AtomicInteger everywhere = new AtomicInteger();
    private final AtomicInteger everyThread = new AtomicInteger();

    private volatile @Nullable Runnable onChange;

    public SiteInterest(MarkSwitch marks) {
        this.marks = marks;
    }

    /** Sets what runs each time that a site begins or ends being followed. */
    public void onChange(Runnable action) {
        onChange = action;
    }

    private void changed() {
        Runnable action = onChange;
        if (action != null) {
            action.run();
        }
    }

    /** Has every mark and plain probe call the agent, until each hold has had its {@link #release}. */
    private synchronized void hold() {
        marks.wakeAtLeast(null);
        holds++;
        Bridge.setBusy(true);
    }

    private synchronized void release() {
        Bridge.setBusy(--holds > 0 || !listened.isEmpty());
    }

    /** Has the marks and plain probes at some sites call the agent, until the returned action is run. */
    public synchronized Runnable listen(Collection<Site> sites) {
        List<Integer> ids = sites.stream().map(Site::id).toList();
        listened.addAll(ids);
        Bridge.setBusy(true);
        marks.wakeAtLeast(Set.copyOf(listened));
        return () -> {
            synchronized (this) {
                ids.forEach(listened::remove);
                Bridge.setBusy(holds > 0 || !listened.isEmpty());
            }
        };
    }

    /** Lets the probes that nobody needs compile to no code again. Not done sooner, or each step would switch twice. */
    public synchronized void settle() {
        marks.wakeOnly(holds > 0 ? null : Set.copyOf(listened));
    }

    /** Has these sites report until the returned action is run, on threads for which a listener {@link ProbeListener#follows}. */
    public Runnable follow(List<Site> sites) {
        return until(change -> count(sites, change));
    }

    /** As {@link #follow}, for a long wait: the other marks sleep on. It takes a redefinition each way. */
    public Runnable followOnly(List<Site> sites) {
        count(sites, 1);
        Runnable unlisten = listen(sites);
        changed();
        return () -> {
            count(sites, -1);
            unlisten.run();
            changed();
        };
    }

    private synchronized void count(List<Site> sites, int change) {
        for (Site site : sites) {
            site.owner().setInterest(site.id(), FOLLOWED, followers.merge(site.id(), change, Integer::sum) > 0);
            followers.remove(site.id(), 0);
        }
    }

    /**
     * As {@link #follow}, for all sites.
     *
     * @param onEveryThread whether they report without any listener being asked
     */
    public Runnable followEverywhere(boolean onEveryThread) {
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
        changed();
        AtomicBoolean ended = new AtomicBoolean();
        return () -> {
            if (!ended.getAndSet(true)) {
                synchronized (this) {
                    count.accept(-1);
                    release();
                }
                changed();
            }
        };
    }

    /** @param interest a site's bits */
    public boolean isFollowed(int interest) {
        return everywhere.get() > 0 || (interest & FOLLOWED) != 0;
    }

    boolean followsEveryThread() {
        return everyThread.get() > 0;
    }

    /** Makes a thread throw at its next probe, unless the returned action is run first. */
    public Runnable abort(Thread thread, Error signal) {
        aborts.add(Map.entry(thread, signal));
        hold();
        return () -> {
            aborts.removeIf(it -> it.getValue() == signal);
            release();
        };
    }

    /** What the current thread is to throw; null if nothing. */
    @Nullable
    Error pendingAbort() {
        if (!aborts.isEmpty()) {
            for (Map.Entry<Thread, Error> abort : aborts) {
                if (abort.getKey() == Thread.currentThread()) {
                    return abort.getValue();
                }
            }
        }
        return null;
    }

    /** As {@link #pendingAbort}, but once only, so that finally blocks can run. */
    @Nullable
    Error takeAbort() {
        Error signal = pendingAbort();
        if (signal != null) {
            aborts.removeIf(it -> it.getValue() == signal);
        }
        return signal;
    }
}
