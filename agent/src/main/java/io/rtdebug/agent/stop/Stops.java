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

/**
 * Pauses threads and gives them the console. It also knows whether stops are on, that is, whether the program is to
 * stop at all. A <i>client</i> is a terminal or an editor that has connected to this JVM from another process.
 */
public final class Stops implements ProbeListener {
    private final LazyConsole console;
    private final SiteInterest interest;
    private final List<StopListener> listeners = new CopyOnWriteArrayList<>();
    private final StopQueue queue = new StopQueue();

    /** The threads that the user has resumed with a step, each with the value that {@link #round} had at the time. */
    private final WeakIdentityMap<Thread, Integer> stepping = new WeakIdentityMap<>();

    /**
     * A counter that goes up whenever a client disconnects. A stop or step that began under an older value is
     * cancelled.
     */
    private final AtomicInteger round = new AtomicInteger();

    private @Nullable ShutdownWatch shutdown;
    private volatile @Nullable Runnable restart;
    private volatile boolean on;

    public Stops(LazyConsole console, SiteInterest interest, boolean on) {
        this.interest = interest;
        this.console = console;
        this.on = on;
    }

    /** A turn at the console that belongs to no code of the program, and so has no frames. */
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

    /** Turns stops on. This is called when a client connects, since there is then someone to answer a stop. */
    public void turnOn() {
        on = true;
    }

    /**
     * Resumes every paused thread, because the client has disconnected.
     *
     * @param staysOn false to turn stops off as well
     */
    public void dismissAll(boolean staysOn) {
        on = on && staysOn;
        round.incrementAndGet();
        listeners.forEach(StopListener::onDismissal);
    }

    /** Returns whether the user has resumed a thread with a step, and the thread has not stopped since. */
    public boolean isStepping(Thread thread) {
        return stepping.get(thread) != null;
    }

    /** Opens a prompt that belongs to no code of the program, and returns when the user leaves it. */
    public void prompt(List<Stop.Reason> reasons) {
        ProgramThread.current().enterDebugger(false);
        awaitUser(new Prompt(Thread.currentThread(), List.of(), reasons), () -> true, () -> false);
    }

    /** Opens a prompt that belongs to no code of the program, and gives up the console when a thread stops. */
    public @Nullable Resume promptUntilAStop() {
        return promptUntilAStop(List.of());
    }

    /**
     * Like {@link #promptUntilAStop()}, opens a prompt that lasts until a thread stops, but also shows reasons for the
     * prompt.
     *
     * @param reasons why the prompt has appeared on the program's own terminal although the user did not ask for it;
     *     empty for a client's prompt
     */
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

    /**
     * Pauses the thread if any other {@link ProbeListener} has asked for a stop at this hit. This object must therefore
     * be the last listener that is told of a hit.
     */
    @Override
    public void onHit(Hit hit) {
        if (on && hit.wantsStop()) {
            pause(new PausedThread(hit.stack(), hit.reasons(), hit.breakpoints(), hit::wantsStop));
        }
    }

    /**
     * Pauses the current thread until the user resumes it. Returns how the user resumed it, or null if the stop did not
     * take place.
     */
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

    /**
     * Waits for a stop's turn at the console, and returns false if the wait was given up. There is no wait while an
     * editor is connected, because an editor shows all stops at once.
     */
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

    /** Returns the current stops and prompts, beginning with the one that has the console. */
    public List<Stop> paused() {
        return queue.all();
    }

    /** Returns the current thread's stop, or null unless the thread is paused in the program's code. */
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

    /**
     * Sets the action that restarts the program. The action runs after the user has resumed the program and the
     * terminal has been released.
     */
    public void restartOnResume(Runnable action) {
        restart = action;
    }

    /** Chooses the stop that gets the console next, once the current stop has given the console up. */
    public void putFirst(Stop stop) {
        queue.putFirst(stop);
    }

    /** Returns how many stops there have been so far. */
    public long count() {
        return queue.arrivals();
    }

    public void awaitStopAfter(long count) throws InterruptedException {
        queue.awaitArrivalAfter(count);
    }

    /**
     * Waits until there has been no stop for {@code millis}. Returns false if stops are off, so that no more will come.
     */
    public boolean awaitQuiet(long millis) throws InterruptedException {
        queue.awaitQuiet(millis, () -> !on);
        return on;
    }
}
