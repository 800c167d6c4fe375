package io.rtdebug.agent.event;

import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.boot.bridge.StackRoom;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.agent.frame.StackReader;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Turns the reports of probes into events, and delivers the events to the listeners. All of that work passes through
 * the {@link Doorway}, which protects the program's thread from the debugger.
 *
 * <p>A <i>probe</i> is a call to the debugger that the agent has inserted into the program's bytecode, and a
 * <i>site</i> is the numbered place of a probe. A <i>mark</i> is a probe that reports only its site. A <i>full
 * probe</i> also copies the locals into a {@link Spill}, and writes them back if the user has assigned to any local.
 */
public final class ProbeDispatcher {
    private final ProbeTable table;
    private final SiteInterest interest;
    private final StackReader stacks;
    private final Output output;
    private final Doorway doorway;
    private final List<ProbeListener> listeners = new CopyOnWriteArrayList<>();

    public ProbeDispatcher(ProbeTable table, SiteInterest interest, StackReader stacks, Output output) {
        this.table = table;
        this.interest = interest;
        this.stacks = stacks;
        this.output = output;
        this.doorway = new Doorway(output);
        // Initialise these classes now, because a probe uses them before it has checked that enough stack is left.
        ProgramThread.current();
        Objects.requireNonNull(Throw.Moment.TRAPPED);
    }

    /** Adds a listener. Listeners receive each event in the order in which they were added. */
    public void add(ProbeListener listener) {
        listeners.add(listener);
    }

    /** Returns whether the probe at a site needs to report on the current thread. */
    public boolean isWanted(int site) {
        if (table.isInJdk(site)) {
            return ProgramThread.current().admitsJdkProbe(this, site);
        }
        if (interest.pendingAbort() != null) {
            return true;
        }
        int bits = table.interest(site);
        boolean followed = interest.isFollowed(bits);
        if (bits == 0 && !followed) {
            return false;
        }
        ProgramThread thread = ProgramThread.current();
        return thread.isInDebugger()
                ? thread.evaluationObserver != null
                : (bits & SiteInterest.BREAKPOINT) != 0 || (followed && threadFollows());
    }

    boolean hasListener(int site) {
        int bits = table.interest(site);
        return (bits & SiteInterest.BREAKPOINT) != 0 || (interest.isFollowed(bits) && threadFollows());
    }

    private boolean threadFollows() {
        if (interest.followsEveryThread()) {
            return true;
        }
        for (ProbeListener listener : listeners) {
            if (listener.follows()) {
                return true;
            }
        }
        return false;
    }

    /** Handles the current thread's arrival at a mark. Returns the exception that the mark must throw, or null. */
    public @Nullable Throwable marked(int site) {
        if (!isWanted(site)) {
            return null;
        }
        Throwable abort = interest.takeAbort();
        if (abort != null) {
            return abort;
        }
        ProgramThread thread = ProgramThread.current();
        arrive(site, null, thread);
        return thread.takeToThrow();
    }

    /**
     * Handles a full probe that has copied its locals into a spill. Returns true if a local was assigned; the probe
     * must then write back the values of {@link #takeChangedSpill}.
     */
    public boolean spilled(Spill spill) {
        Throwable abort = interest.takeAbort();
        ProgramThread thread = ProgramThread.current();
        boolean changed = abort == null && arrive(spill.site(), spill, thread);
        if (changed) {
            thread.changedSpill = spill;
        }
        spill.throwWhenDone(abort != null ? abort : thread.takeToThrow());
        return changed;
    }

    /** Returns the height, counted from the bottom of the stack, of the frame whose probe is running. */
    public int heightAt(int site) {
        return CallStack.height(table.site(site));
    }

    public Spill takeChangedSpill() {
        ProgramThread thread = ProgramThread.current();
        Spill spill = Objects.requireNonNull(thread.changedSpill);
        thread.changedSpill = null;
        return spill;
    }

    /** Delivers the event for a probe that has been reached, and returns whether a local was assigned. */
    private boolean arrive(int id, @Nullable Spill spill, ProgramThread thread) {
        if (thread.isInDebugger()) {
            tellObserver(id, thread);
            return false;
        }
        Object subject = spill == null ? null : spill.subject();
        if (!doorway.enter(thread, true)) {
            // There is too little stack, so skip the event and count it as missed. A skipped exception is not counted,
            // because the debugger sees that exception again in a caller, where more stack is free.
            if (!(subject instanceof Throwable)) {
                StackRoom.notePassedOver();
            }
            return false;
        }
        ProbeFrame frame = null;
        try {
            output.tellOfHitsPassedOver();
            frame = spill == null ? null : new ProbeFrame(table.site(id), spill, table);
            Hit hit = new Hit(table.site(id), frame, subject, stacks);
            if (subject instanceof Throwable thrown) {
                Throw event = new Throw(thrown, Throw.Moment.TRAPPED, hit);
                deliver(thread, it -> it.onThrow(event));
            } else {
                deliver(thread, it -> it.onHit(hit));
            }
        } catch (Throwable failure) {
            doorway.report(thread, failure);
        } finally {
            doorway.leave(thread);
        }
        return frame != null && frame.close();
    }

    private void tellObserver(int id, ProgramThread thread) {
        Consumer<Site> observer = thread.evaluationObserver;
        if (observer != null && table.site(id).entersLine() && StackRoom.isAmple()) {
            // Unset the observer while it runs, so that it is not told of lines that it executes itself.
            thread.evaluationObserver = null;
            try {
                observer.accept(table.site(id));
            } finally {
                thread.evaluationObserver = observer;
            }
        }
    }

    /**
     * Handles the end of a method. Returns an exception that the method must throw instead, or null.
     *
     * @param slot the exception, or the returned value as the JVM holds it (a boolean as an int, for example)
     */
    public @Nullable Throwable exited(@Nullable Object slot, int id, boolean threw) {
        if ((table.isInJdk(id) && !isWanted(id)) || !interest.isFollowed(table.interest(id))) {
            return null;
        }
        ProgramThread thread = ProgramThread.current();
        if (!thread.isInDebugger() && threadFollows() && doorway.enter(thread, false)) {
            try {
                Site site = table.site(id);
                Object value = threw
                        ? slot
                        : SlotValues.fromSlot(
                                Type.getReturnType(site.methodDescriptor()).getDescriptor(), slot);
                Exit exit = new Exit(new Hit(site, null, null, stacks), value, threw);
                deliver(thread, it -> it.onExit(exit));
            } catch (Throwable failure) {
                doorway.report(thread, failure);
            } finally {
                doorway.leave(thread);
            }
        }
        return thread.takeToThrow();
    }

    /** Returns whether any listener wants to be told of an exception on the current thread. */
    public boolean isWanted(Throwable thrown, Throw.Moment moment, int site) {
        if (!ProgramThread.current().isInDebugger()) {
            for (ProbeListener listener : listeners) {
                if (listener.wants(thrown, moment, site)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Handles the end of an exception's constructor. Returns an exception that the constructor must throw, or null. */
    public @Nullable Throwable constructed(Throwable exception) {
        // Class loaders throw ClassNotFoundException all the time, so its construction is of no interest.
        return exception instanceof ClassNotFoundException ? null : told(exception, Throw.Moment.CONSTRUCTED);
    }

    /**
     * Handles an exception seen by a hook, a call that the agent has patched into the JDK or a test library. Returns an
     * exception that the hook must throw, or null.
     */
    public @Nullable Throwable told(Throwable exception, Throw.Moment moment) {
        if (!isWanted(exception, moment, ProbedClass.NO_SITE)) {
            return null;
        }
        tell(exception, moment);
        return ProgramThread.current().takeToThrow();
    }

    /**
     * Handles an exception that has left a block of code passed to the public API's {@code withRepl}, or is ending its
     * thread.
     */
    public void escaped(Throwable thrown, boolean endsThread) {
        Throw.Moment moment = endsThread ? Throw.Moment.LEFT_THREAD : Throw.Moment.LEFT_BLOCK;
        if (!(thrown instanceof Leave) && isWanted(thrown, moment, ProbedClass.NO_SITE)) {
            tell(thrown, moment);
        }
    }

    private void tell(Throwable exception, Throw.Moment moment) {
        ProgramThread thread = ProgramThread.current();
        if (doorway.enter(thread, moment == Throw.Moment.CONSTRUCTED || moment == Throw.Moment.COLLECTED)) {
            try {
                Throw event = new Throw(exception, moment, null);
                deliver(thread, it -> it.onThrow(event));
            } catch (Throwable failure) {
                doorway.report(thread, failure);
            } finally {
                doorway.leave(thread);
            }
        }
    }

    // This does not use forEach, because CallStack would mistake the JDK's forEach frame for a frame of the program.
    private void deliver(ProgramThread thread, Consumer<ProbeListener> event) {
        for (ProbeListener listener : listeners) {
            try {
                event.accept(listener);
            } catch (Throwable failure) {
                // The remaining listeners must still get the event, since one of them may need to stop the thread.
                doorway.report(thread, failure);
            }
        }
    }

    /**
     * Runs work, such as a request made through the public API, inside the {@link Doorway}, just as listeners are run.
     * The thread counts as running the debugger meanwhile, and a failure is reported rather than thrown. Returns null
     * if the work failed, or if too little stack was left to start it.
     */
    public <T> @Nullable T asDebugger(Supplier<@Nullable T> work) {
        ProgramThread thread = ProgramThread.current();
        boolean isOutermost = !thread.isInDebugger();
        if (isOutermost && !doorway.enter(thread, false)) {
            return null;
        }
        try {
            return work.get();
        } catch (Throwable failure) {
            doorway.report(thread, failure);
            return null;
        } finally {
            if (isOutermost) {
                doorway.leave(thread);
            }
        }
    }

    /** As {@link #asDebugger}, for work that has no result. */
    public void runAsDebugger(Runnable work) {
        asDebugger(() -> {
            work.run();
            return null;
        });
    }
}
