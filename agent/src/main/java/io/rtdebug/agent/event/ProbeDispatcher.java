package io.rtdebug.agent.event;

import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.agent.frame.StackReader;
import io.rtdebug.agent.instrument.ProbeTable;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.agent.output.Output;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Turns what probes report into events for the listeners. Nothing that goes wrong in here may reach the program. */
public final class ProbeDispatcher {
    private final ProbeTable table;
    private final SiteInterest interest;
    private final StackReader stacks;
    private final Output output;
    private final List<ProbeListener> listeners = new CopyOnWriteArrayList<>();

    public ProbeDispatcher(ProbeTable table, SiteInterest interest, StackReader stacks, Output output) {
        this.table = table;
        this.interest = interest;
        this.stacks = stacks;
        this.output = output;
    }

    /** Listeners hear each event in the order in which they were added. */
    public void add(ProbeListener listener) {
        listeners.add(listener);
    }

    /** Whether the probe at a site has anyone to report to. */
    public boolean isWanted(int site) {
        interest.throwIfAborted();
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

    /** A mark has been reached. */
    public void marked(int site) {
        if (isWanted(site)) {
            ProgramThread thread = ProgramThread.current();
            arrive(site, null, thread);
            thread.throwIfAsked();
        }
    }

    /** A full probe has handed over its locals. True if it must write back those of {@link #takeChangedSpill}. */
    public boolean spilled(Spill spill) {
        interest.throwIfAborted();
        ProgramThread thread = ProgramThread.current();
        boolean changed = arrive(spill.site(), spill, thread);
        if (changed) {
            // The locals are written back before anything is thrown.
            thread.changedSpill = spill;
            spill.throwWhenDone(thread.takeToThrow());
        }
        thread.throwIfAsked();
        return changed;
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
        ProbeFrame frame = spill == null ? null : new ProbeFrame(table.site(id), spill, table);
        guarded(true, () -> {
            Hit hit = new Hit(table.site(id), frame, spill == null ? null : spill.subject(), stacks);
            if (hit.subject() instanceof Throwable thrown) {
                tell(new Throw(thrown, Throw.Moment.TRAPPED, hit));
            } else {
                deliver(it -> it.onHit(hit));
            }
        });
        return frame != null && frame.close();
    }

    private void tellObserver(int id, ProgramThread thread) {
        Consumer<Site> observer = thread.evaluationObserver;
        if (observer != null && table.site(id).entersLine()) {
            // It must not hear of the lines that it runs itself.
            thread.evaluationObserver = null;
            try {
                observer.accept(table.site(id));
            } finally {
                thread.evaluationObserver = observer;
            }
        }
    }

    /** @param slot the exception, or the returned value as the JVM holds it */
    public void exited(@Nullable Object slot, int id, boolean threw) {
        if (interest.isFollowed(table.interest(id)) && !ProgramThread.current().isInDebugger() && threadFollows()) {
            guarded(false, () -> {
                Site site = table.site(id);
                String resultType = Type.getReturnType(site.methodDescriptor()).getDescriptor();
                Exit exit = new Exit(
                        new Hit(site, null, null, stacks), threw ? slot : SlotValues.fromSlot(resultType, slot), threw);
                deliver(it -> it.onExit(exit));
            });
        }
    }

    /** Whether any listener cares about an exception on this thread. */
    public boolean isWanted(Throwable thrown) {
        if (!ProgramThread.current().isInDebugger()) {
            for (ProbeListener listener : listeners) {
                if (listener.wants(thrown)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** An exception's constructor has ended. */
    public void constructed(Throwable exception) {
        // Class loaders throw these all the time, to no one's interest.
        if (!(exception instanceof ClassNotFoundException) && isWanted(exception)) {
            tellGuarded(exception, Throw.Moment.CONSTRUCTED);
            ProgramThread.current().throwIfAsked();
        }
    }

    /** An exception has left a {@code withRepl} block, or a thread. */
    public void escaped(Throwable thrown, boolean endsThread) {
        if (!(thrown instanceof Leave) && isWanted(thrown)) {
            tellGuarded(thrown, endsThread ? Throw.Moment.LEFT_THREAD : Throw.Moment.LEFT_BLOCK);
        }
    }

    // No lambda before the debugger is entered: linking one makes the JVM construct an exception, which leads back
    // here.
    private void tellGuarded(Throwable exception, Throw.Moment moment) {
        ProgramThread thread = ProgramThread.current();
        thread.enterDebugger(moment == Throw.Moment.CONSTRUCTED);
        try {
            guarded(false, () -> tell(new Throw(exception, moment, null)));
        } finally {
            thread.leaveDebugger();
        }
    }

    private void tell(Throw event) {
        deliver(it -> it.onThrow(event));
    }

    // Not forEach: CallStack would take that frame of the JDK's for one that the program is in.
    private void deliver(Consumer<ProbeListener> event) {
        for (ProbeListener listener : listeners) {
            event.accept(listener);
        }
    }

    /** Does work that the program asked for through the public API, as a listener's is done. Null if it failed. */
    public <T> @Nullable T asDebugger(Supplier<@Nullable T> work) {
        AtomicReference<@Nullable T> result = new AtomicReference<>();
        guarded(false, () -> result.set(work.get()));
        return result.get();
    }

    /** @param canThrow whether the caller will throw what the user asks for */
    private void guarded(boolean canThrow, Runnable work) {
        ProgramThread thread = ProgramThread.current();
        boolean entered = thread.enterDebugger(canThrow);
        try {
            work.run();
        } catch (RuntimeException | LinkageError | VirtualMachineError failure) {
            report(failure);
        } finally {
            if (entered) {
                thread.leaveDebugger();
            }
        }
    }

    private void report(Throwable failure) {
        if (failure instanceof StackOverflowError) {
            // The program is about to hear so itself, and printing could overflow halfway through loading a class.
            return;
        }
        output.error("rtdebug failed at a probe, and the program goes on: " + failure);
        output.debug(Arrays.toString(failure.getStackTrace()));
    }
}
