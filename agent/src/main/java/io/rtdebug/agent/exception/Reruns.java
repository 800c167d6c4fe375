package io.rtdebug.agent.exception;

import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.event.Exit;
import io.rtdebug.agent.event.ProbeDispatcher;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Recorder;
import io.rtdebug.console.model.Rerun;
import io.rtdebug.console.reload.SourceFrame;
import io.rtdebug.console.render.Listing;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * {@code rerun}: runs the test's own method again, before its framework has heard how it ended. As with {@code retry}, a
 * {@link Leave} ends the old call at once. Where a handler in between would catch that, as {@code assertAll} does, the
 * old call runs on to its end instead, and its outcome is dropped.
 */
public final class Reruns implements ProbeListener {
    private final EarlyExits exits;
    private final ExceptionCatcher catcher;
    private final RunningTests running;
    private final TestClocks clocks;
    private final Recorder recorder;
    private final ProbeDispatcher dispatcher;
    private final SiteInterest interest;
    private final ProbeTable table;

    @SuppressWarnings("ThreadLocalUsage") // A JVM has only one object of this class.
    private final ThreadLocal<@Nullable Pending> pending = new ThreadLocal<>();

    /** A test that is to run again when its frame ends. */
    private record Pending(Frame test, Leave leave, boolean records, Runnable unfollow) {}

    public Reruns(
            EarlyExits exits,
            ExceptionCatcher catcher,
            RunningTests running,
            TestClocks clocks,
            Recorder recorder,
            ProbeDispatcher dispatcher,
            SiteInterest interest,
            ProbeTable table) {
        this.exits = exits;
        this.catcher = catcher;
        this.running = running;
        this.clocks = clocks;
        this.recorder = recorder;
        this.dispatcher = dispatcher;
        this.interest = interest;
        this.table = table;
    }

    public boolean canRerun(CallStack shown) {
        try {
            testOf(shown);
            return true;
        } catch (Refusal cannot) {
            return false;
        }
    }

    /** See {@link Debuggee#rerun}. */
    public Rerun rerun(CallStack shown, boolean records) {
        Frame test = testOf(shown);
        CallStack live = liveOf(shown);
        int height = live.heightOf(test);
        Leave leave = new Leave(EarlyExits.droppedArguments(test, height), true, height);
        boolean isAtOnce = ProgramThread.current().mayThrow()
                && exits.obstacle(live, live.frames().indexOf(test)) == null;
        dropPending();
        pending.set(new Pending(test, leave, records, interest.follow(table.sitesOf(test))));
        catcher.overlookFailures(true);
        if (isAtOnce) {
            ProgramThread.current().throwOnResume(leave);
        }
        return new Rerun(test, isAtOnce);
    }

    private static CallStack liveOf(CallStack shown) {
        CallStack live = shown.live();
        if (live == null) {
            throw new Refusal("the test's method is not running, so it is too late, or too early, to run it again;"
                    + " 'continue' goes on. To stop inside it next time, set a breakpoint there");
        }
        return live;
    }

    /** @throws Refusal unless it can be run again */
    private Frame testOf(CallStack shown) {
        Frame test = new TestFrames(liveOf(shown), running).test();
        if (test == null) {
            throw new Refusal("this thread is not in a test; 'retry' runs the selected frame's method again");
        }
        String name = Listing.method(test);
        if (test.methodName().startsWith("<")) {
            throw new Refusal("the test has not begun, and " + name + " cannot be run twice; 'continue' goes on");
        }
        if (!EarlyExits.isEnveloped(test)) {
            throw new Refusal(name + " was entered without full probes, so it cannot be run again; start with"
                    + " catch=tests, or if it is in a jar, with include="
                    + test.declaringClass().getName());
        }
        if (SourceFrame.isDropped(test)) {
            throw new Refusal("since the reload, the source no longer has " + name
                    + " with these parameters or captured variables; put it back and 'reload', or 'continue'");
        }
        RunningTest current = running.current();
        if (current != null && current.hasTimedOut()) {
            throw new Refusal(
                    "the test has timed out, and its framework will report that whatever happens now; 'continue' goes on");
        }

        if (Coroutines.hasSuspended(test)) {
            throw new Refusal(
                    "this test is a coroutine that has called a suspending function, and would go on from there"
                            + " rather than begin again; 'continue' goes on");
        }
        return test;
    }

    @Override
    public boolean follows() {
        return pending.get() != null;
    }

    @Override
    public void onExit(Exit exit) {
        Pending next = pending.get();
        if (next != null && exit.hit().height() <= next.leave.height()) {
            if (exit.hit().site().isIn(next.test)) {
                ProgramThread.current().throwOnResume(next.leave);
            } else {
                dropPending();
            }
        }
    }

    private void dropPending() {
        Pending dropped = pending.get();
        if (dropped != null) {
            pending.remove();
            dropped.unfollow.run();
            catcher.overlookFailures(false);
        }
    }

    /** As {@link EarlyExits#resultOf}, for a method that is left for any reason. It runs as the program's own code. */
    public @Nullable Object resultOf(Spill spill) throws Throwable {
        Pending next = pending.get();
        boolean isTest = next != null && table.site(spill.site()).isIn(next.test);
        // Only a rerun brings another exception than a Leave here.
        Leave leave = spill.subject() instanceof Leave asked ? asked : Objects.requireNonNull(next).leave;
        boolean records = next != null
                && leave == next.leave
                && next.records
                && !recorder.recorded().contains(Recorder.OWN_CODE);
        List<String> recordedBefore = recorder.recorded();
        dispatcher.runAsDebugger(() -> {
            if (isTest) {
                dropPending();
            }
            RunningTest test = running.current();
            if (test != null) {
                test.forgetFailures();
            }
            if (records) {
                // Only now have the calls ended that would write without the record's knowing.
                clocks.whilePaused(() -> recorder.start(Recorder.OWN_CODE));
            }
        });
        try {
            return exits.resultOf(leave, spill);
        } finally {
            if (records) {
                // The tests that follow are to pay nothing for this one's record.
                dispatcher.runAsDebugger(() -> clocks.whilePaused(() -> {
                    recorder.stop();
                    recordedBefore.forEach(recorder::start);
                }));
            }
        }
    }
}
