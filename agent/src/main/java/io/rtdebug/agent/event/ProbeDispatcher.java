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

/** Turns what probes report into events for the listeners. All of that work passes through the {@link Doorway}. */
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
        // Initialised now, as their first use comes before the stack is checked.
        ProgramThread.current();
        Objects.requireNonNull(Throw.Moment.TRAPPED);
    }

    /** Listeners hear each event in the order in which they were added. */
    public void add(ProbeListener listener) {
        listeners.add(listener);
    }

    /** Whether the probe at a site has anyone to report to. */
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

    /** A mark has been reached. Gives what it must throw, if anything. */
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

    /** A full probe has handed over its locals. True if it must write back those of {@link #takeChangedSpill}. */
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

    /** Of the frame whose probe is running. */
    public int heightAt(int site) {
        return CallStack.height(table.site(site));
    }

    public Spill takeChangedSpill() {
        ProgramThread thread = ProgramThread.current();
        Spill spill = Objects.requireNonNull(thread.changedSpill);
        thread.changedSpill = null;
        return spill;
    }

    /** Returns whether a local was assigned. */
    private boolean arrive(int id, @Nullable Spill spill, ProgramThread thread) {
        if (thread.isInDebugger()) {
            tellObserver(id, thread);
            return false;
        }
        Object subject = spill == null ? null : spill.subject();
        if (!doorway.enter(thread, true)) {
            // An exception is seen again further out, where there is more stack.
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
            // It must not hear of the lines that it runs itself.
            thread.evaluationObserver = null;
            try {
                observer.accept(table.site(id));
            } finally {
                thread.evaluationObserver = observer;
            }
        }
    }

    /**
     * A method is ending. Gives what it must throw instead, if anything.
     *
     * @param slot the exception, or the returned value as the JVM holds it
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

    /** Whether any listener cares about an exception on this thread. */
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

    /** An exception's constructor has ended. Gives what it must throw, if anything. */
    public @Nullable Throwable constructed(Throwable exception) {
        // Class loaders throw these all the time, to no one's interest.
        return exception instanceof ClassNotFoundException ? null : told(exception, Throw.Moment.CONSTRUCTED);
    }

    /** A hook has seen an exception. Gives what the hook must throw, if anything. */
    public @Nullable Throwable told(Throwable exception, Throw.Moment moment) {
        if (!isWanted(exception, moment, ProbedClass.NO_SITE)) {
            return null;
        }
        tell(exception, moment);
        return ProgramThread.current().takeToThrow();
    }

    /** An exception has left a {@code withRepl} block, or a thread. */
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

    // Not forEach: CallStack would take that frame of the JDK's for one that the program is in.
    private void deliver(ProgramThread thread, Consumer<ProbeListener> event) {
        for (ProbeListener listener : listeners) {
            try {
                event.accept(listener);
            } catch (Throwable failure) {
                // The others must still hear it: one of them may have a stop to make.
                doorway.report(thread, failure);
            }
        }
    }

    /** Does work that the program asked for through the public API, as a listener's is done. Null if it failed. */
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
