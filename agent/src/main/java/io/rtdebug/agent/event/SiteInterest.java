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

/**
 * Tracks which sites need to report. While no site does, probes do not call the agent at all.
 *
 * <p>A <i>probe</i> is a call to the debugger that the agent has inserted into the program's bytecode, and a
 * <i>site</i> is the place of a probe. A site is <i>followed</i> while a feature such as a step, a watchpoint or a
 * trace needs reports from that site. A <i>mark</i> is the cheapest probe: a call of an empty method, which
 * {@link MarkSwitch} <i>wakes</i> by redefining that method's class.
 */
public final class SiteInterest {
    /** The bit of a site's interest flags that says that a breakpoint is bound to the site. */
    public static final int BREAKPOINT = 1;
    /** The bit of a site's interest flags that says that the site is followed. */
    private static final int FOLLOWED = 2;

    private final List<Map.Entry<Thread, Error>> aborts = new CopyOnWriteArrayList<>();
    private final Map<Integer, Integer> followers = new HashMap<>();
    private int holds;

    /** The ids of the sites passed to {@link #listen}. An id appears once for each request that has not ended. */
    private final List<Integer> listened = new ArrayList<>();

    private final MarkSwitch marks;
    private final AtomicInteger everywhere = new AtomicInteger();
    private final AtomicInteger everyThread = new AtomicInteger();

    private volatile @Nullable Runnable onChange;

    public SiteInterest(MarkSwitch marks) {
        this.marks = marks;
    }

    /** Sets the action to run whenever sites begin or cease to be followed. */
    public void onChange(Runnable action) {
        onChange = action;
    }

    private void changed() {
        Runnable action = onChange;
        if (action != null) {
            action.run();
        }
    }

    /**
     * Makes all probes, marks included, call the agent, until every call of this method has been matched by a
     * {@link #release}. This does not affect the probes of breakpoints, which are switched on and off separately.
     */
    private synchronized void hold() {
        marks.wakeAtLeast(null);
        holds++;
        Bridge.setBusy(true);
    }

    private synchronized void release() {
        Bridge.setBusy(--holds > 0 || !listened.isEmpty());
    }

    /**
     * Makes the probes at the given sites, marks included, call the agent until the returned action is run. This does
     * not affect the probes of breakpoints, which are switched on and off separately.
     */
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

    /**
     * Empties the methods of the marks that are no longer needed, so that the JIT compiles those marks to no code. This
     * is not done as soon as a site ceases to be followed, because every step would then redefine the marks' class
     * twice.
     */
    public synchronized void settle() {
        marks.wakeOnly(holds > 0 ? null : Set.copyOf(listened));
    }

    /**
     * Makes the given sites report until the returned action is run. They report only on threads for which some
     * listener's {@link ProbeListener#follows} returns true.
     */
    public Runnable follow(List<Site> sites) {
        return beginFollowing(change -> count(sites, change));
    }

    /**
     * As {@link #follow}, but wakes only the marks of the given sites, so that other code keeps its speed even if the
     * sites are followed for a long time. This costs one class redefinition to begin, and one to end.
     */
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
     * @param onEveryThread whether the sites report on every thread, whatever {@link ProbeListener#follows} returns
     */
    public Runnable followEverywhere(boolean onEveryThread) {
        return beginFollowing(change -> {
            everywhere.addAndGet(change);
            everyThread.addAndGet(onEveryThread ? change : 0);
        });
    }

    private Runnable beginFollowing(IntConsumer count) {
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

    /** Returns whether a site with the given interest flags is followed. */
    public boolean isFollowed(int interest) {
        return everywhere.get() > 0 || (interest & FOLLOWED) != 0;
    }

    boolean followsEveryThread() {
        return everyThread.get() > 0;
    }

    /** Makes a thread throw {@code signal} at its next probe, unless the returned action is run first. */
    public Runnable abort(Thread thread, Error signal) {
        aborts.add(Map.entry(thread, signal));
        hold();
        return () -> {
            aborts.removeIf(it -> it.getValue() == signal);
            release();
        };
    }

    /** Returns the error that {@link #abort} has asked the current thread to throw, or null if there is none. */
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

    /**
     * As {@link #pendingAbort}, but also removes the request. The error is thus thrown only once, and {@code finally}
     * blocks can run.
     */
    @Nullable
    Error takeAbort() {
        Error signal = pendingAbort();
        if (signal != null) {
            aborts.removeIf(it -> it.getValue() == signal);
        }
        return signal;
    }
}
