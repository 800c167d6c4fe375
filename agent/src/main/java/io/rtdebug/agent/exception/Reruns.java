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
 * Implements the {@code rerun} command, which runs a test method again before its framework has learnt the outcome. The
 * debugger ends the old call at once by throwing a {@link Leave}, a special throwable, as the {@code retry} command
 * does. A handler that the agent has inserted around the test method catches the {@code Leave}. If another handler,
 * such as the one in {@code assertAll}, would catch the {@code Leave} first, the old call runs on to its end instead,
 * and its outcome is discarded.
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

    /**
     * Makes the test that the thread is stopped in run again, once the thread resumes. See {@link Debuggee#rerun}.
     *
     * @param shown the stack that the user sees at the stop
     * @param records whether to record the execution of the user's code until the test has ended
     */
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

    /**
     * Returns the frame of the test method. Throws a {@link Refusal} if there is none, or if it cannot be run again.
     */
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

    /**
     * Returns the result of a method that the {@code return}, {@code retry} or {@code rerun} command has ended: the
     * value that the user gave, or the result of calling the method again. See {@link EarlyExits#resultOf}. This runs
     * as the program's code, not as the debugger's work.
     *
     * @param spill the method's arguments and the caught exception, as the handler around the method has copied them
     *     out
     */
    public @Nullable Object resultOf(Spill spill) throws Throwable {
        Pending next = pending.get();
        boolean isTest = next != null && table.site(spill.site()).isIn(next.test);
        // The exception is a Leave, unless a test that is to be rerun has run to its end and thrown its own exception.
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
                // Start recording only now that the test's old call has ended. That call was still running code whose
                // writes to variables and fields would have been missing from the recording.
                clocks.whilePaused(() -> recorder.start(Recorder.OWN_CODE));
            }
        });
        try {
            return exits.resultOf(leave, spill);
        } finally {
            if (records) {
                // Restore the earlier recording settings, so that this test's recording does not slow later tests.
                dispatcher.runAsDebugger(() -> clocks.whilePaused(() -> {
                    recorder.stop();
                    recordedBefore.forEach(recorder::start);
                }));
            }
        }
    }
}
