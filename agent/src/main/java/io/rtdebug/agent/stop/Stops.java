package io.rtdebug.agent.stop;

import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.console.Console;
import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Pauses threads, and knows whether the program is to stop at all. */
public final class Stops implements ProbeListener {
    private final LazyConsole console;
    private final SiteInterest interest;
    private final List<StopListener> listeners = new CopyOnWriteArrayList<>();
    private final StopQueue queue = new StopQueue();

    /** The threads that were sent on with a step, each with the {@link #round} in which it was. */
    private final WeakIdentityMap<Thread, Integer> stepping = new WeakIdentityMap<>();

    /** Goes up when a client leaves, which ends every stop and step from before. */
    private final AtomicInteger round = new AtomicInteger();

    private @Nullable ShutdownWatch shutdown;
    private volatile @Nullable Runnable restart;
    private volatile boolean on;

    public Stops(LazyConsole console, SiteInterest interest, boolean on) {
        this.interest = interest;
        this.console = console;
        this.on = on;
    }

    /** A prompt that is in no code. */
    private record Prompt(Thread thread, List<Frame> frames, List<Stop.Reason> reasons) implements Stop {}

    public void add(StopListener listener) {
        listeners.add(listener);
    }

    private synchronized ShutdownWatch shutdown() {
        if (shutdown == null) {
            shutdown = new ShutdownWatch(() -> {
                turnOff();
                console.get().abandon();
            });
        }
        return shutdown;
    }

    public boolean areOn() {
        return on;
    }

    public void turnOff() {
        on = false;
    }

    /** A client has come, and so there is someone to stop for. */
    public void turnOn() {
        on = true;
    }

    /** The client has left: every paused thread goes on. */
    public void dismissAll(boolean staysOn) {
        on = on && staysOn;
        round.incrementAndGet();
        listeners.forEach(StopListener::onDismissal);
    }

    /** Whether a thread has been sent on with a step, and has not stopped since. */
    public boolean isStepping(Thread thread) {
        return stepping.get(thread) != null;
    }

    /** A prompt that is in no code. */
    public void prompt(List<Stop.Reason> reasons) {
        ProgramThread.current().enterDebugger(false);
        awaitUser(new Prompt(Thread.currentThread(), List.of(), reasons), () -> true, () -> false);
    }

    /** A prompt that gives way to a thread which stops. */
    public @Nullable Resume promptUntilAStop() {
        return promptUntilAStop(List.of());
    }

    /** @param reasons why it is given unasked, on the program's own terminal; none for a client's */
    public @Nullable Resume promptUntilAStop(List<Stop.Reason> reasons) {
        Stop prompt = new Prompt(Thread.currentThread(), List.of(), reasons);
        queue.enter(prompt);
        try {
            queue.awaitTurn(prompt, () -> false);
            Resume resume = console.get().interactBetweenStops(prompt, () -> paused().size() > 1);
            restartIfAsked();
            return resume;
        } finally {
            queue.leave(prompt, false);
            Interrupts.restore();
            interest.settle();
        }
    }

    /** As the last listener, it stops if any of the others has asked for that. */
    @Override
    public void onHit(Hit hit) {
        if (on && hit.wantsStop()) {
            pause(new PausedThread(hit.stack(), hit.reasons(), hit.breakpoints(), hit::wantsStop));
        }
    }

    /** Returns when the user lets the current thread go on; null if it turned out that there was to be no stop. */
    public @Nullable Resume pause(CallStack stack, List<Stop.Reason> reasons) {
        return pause(new PausedThread(stack, reasons, List.of(), () -> true));
    }

    private @Nullable Resume pause(PausedThread paused) {
        if (!on || (paused.stack().isEvaluating() && isAnyPaused() && !queue.isFirst(paused.thread()))) {
            return null;
        }

        listeners.forEach(it -> it.onPause(paused));
        try {
            return awaitUser(paused, paused::isStillWanted, paused::isExpectedBack);
        } finally {
            listeners.forEach(StopListener::onResume);
        }
    }

    private @Nullable Resume awaitUser(Stop stop, BooleanSupplier stillWanted, BooleanSupplier isStepping) {
        int began = Objects.requireNonNullElse(stepping.remove(stop.thread()), round.get());
        long arrival = System.nanoTime();

        shutdown().stopBegins();
        int ahead = queue.enter(stop);
        try {
            if (ahead > 0 && console.get().mustGiveWay(stop)) {
                return null;
            }
            if (ahead > 0 && !console.get().hasEditor()) {
                console.get().announce(stop, ahead);
            }
            Resume resume = null;
            do {
                if (!awaitTurn(stop)) {
                    return resume == null ? null : Resume.CONTINUE;
                }
                boolean wanted = on && began == round.get() && (resume != null || stillWanted.getAsBoolean());
                resume = wanted
                        ? console.get().interact(stop, arrival, () -> !on)
                        : resume == null ? null : Resume.CONTINUE;
            } while (resume == Resume.SWITCH_THREAD);
            restartIfAsked();
            if (resume == Resume.QUIT || resume == Resume.END_OF_INPUT) {
                turnOff();
            }
            return resume;
        } finally {
            if (isStepping.getAsBoolean()) {
                stepping.put(stop.thread(), began);
            }
            queue.leave(stop, isStepping.getAsBoolean());
            shutdown().stopEnds();
            interest.settle();
        }
    }

    /** False if the wait was given up. An editor has every stop at once. */
    private boolean awaitTurn(Stop stop) {
        Console open = console.get();
        return open.hasEditor()
                || queue.awaitTurn(stop, () -> open.hasEditor() || open.mustGiveWay(stop))
                || open.hasEditor();
    }

    private void restartIfAsked() {
        Runnable action = restart;
        if (action != null) {
            turnOff();
            action.run();
        }
    }

    /** The one that has the console first. */
    public List<Stop> paused() {
        return queue.all();
    }

    /** Null unless the current thread is at a stop in the program's code. */
    public @Nullable PausedThread ofCurrentThread() {
        for (Stop stop : paused()) {
            if (stop.thread() == Thread.currentThread() && stop instanceof PausedThread current) {
                return current;
            }
        }
        return null;
    }

    boolean isAnyPaused() {
        return !paused().isEmpty();
    }

    /** Runs once the terminal has been given back. */
    public void restartOnResume(Runnable action) {
        restart = action;
    }

    /** Puts a stop first, for when the current one has given way. */
    public void putFirst(Stop stop) {
        queue.putFirst(stop);
    }

    /** How many stops there have been. */
    public long count() {
        return queue.arrivals();
    }

    public void awaitStopAfter(long count) throws InterruptedException {
        queue.awaitArrivalAfter(count);
    }

    /** Waits until there has been no stop for a while. False if there will be no more. */
    public boolean awaitQuiet(long millis) throws InterruptedException {
        queue.awaitQuiet(millis, () -> !on);
        return on;
    }
}
