package io.rtdebug.agent.step;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.event.Exit;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.StopListener;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.Listing;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Starts and ends the steps of {@code step}, {@code next} and {@code finish}. A step follows its thread by means of
 * probes, the code that the agent inserts into methods to report lines, entries and exits.
 */
public final class Stepper implements ProbeListener, StopListener {
    private final SiteInterest interest;
    private final ProbeTable table;
    private final StepProbes probes;
    private final Skips skips;
    private final Stops stops;
    private final LazyConsole console;
    private final Output output;
    /**
     * The steps in progress, at most one per thread. This is not a map keyed by thread, because a map would call the
     * thread's {@code hashCode}, which the program may have overridden.
     */
    private final List<Step> steps = new CopyOnWriteArrayList<>();

    public Stepper(
            SiteInterest interest,
            ProbeTable table,
            StepProbes probes,
            Skips skips,
            Stops stops,
            LazyConsole console,
            Output output) {
        this.skips = skips;
        this.interest = interest;
        this.table = table;
        this.probes = probes;
        this.stops = stops;
        this.console = console;
        this.output = output;
    }

    /**
     * Makes a paused thread stop again after one step from the frame at {@code level}, where 0 is the innermost frame.
     * This method runs on the paused thread, before the thread resumes.
     */
    public void begin(PausedThread paused, Stepping kind, int level) {
        CallStack stack = paused.stack();
        if (stack.hasEnded()) {
            throw new Refusal(
                    "this is a post-mortem stop, whose frames are a record and cannot be stepped; 'continue' goes on");
        }
        List<Frame> frames =
                skips.returnTargets(stack.frames().subList(level, stack.frames().size()));
        Step step = new Step(kind, stack, frames, this);
        checkCanStop(kind, frames);
        end(step.thread);
        if (kind == Stepping.INTO) {
            probes.probeCallees(frames);
            step.cleanUps.add(probes.probeWhatThisThreadLoads(step::loadsForSkippedCode));
            step.cleanUps.add(interest.followEverywhere(false));
        } else {
            step.cleanUps.add(interest.follow(sitesOf(step.origins())));
        }
        steps.add(step);
        paused.expectBack();
    }

    /**
     * Refuses a step that has no frame to stop in, and warns if the step may miss a frame or some lines.
     *
     * @param frames the selected frame and its callers, innermost first
     */
    private void checkCanStop(Stepping kind, List<Frame> frames) {
        // A "finish" in the program's outermost method is allowed, and lets the program end.
        List<Frame> goals = frames.stream()
                .skip(kind == Stepping.OUT ? 1 : 0)
                .filter(it -> !ClassOrigins.isJdk(it.declaringClass()) || canStopIn(it))
                .toList();
        if (goals.isEmpty() ? !canStopIn(frames.get(0)) : goals.stream().noneMatch(this::canStopIn)) {
            throw new Refusal((kind == Stepping.OUT ? "the callers of this frame" : "this frame and its callers")
                    + " were entered without probes, so there is no line to stop at; 'continue' goes on. To step here, "
                    + probes.howToProbe(goals.isEmpty() ? frames.get(0) : goals.get(0)));
        }
        if (kind != Stepping.OUT && !goals.isEmpty() && !canStopIn(goals.get(0))) {
            tellPassedOver(goals.get(0), true);
        } else if (!goals.isEmpty() && mayLackMarks(goals.get(0))) {
            output.tell(Listing.method(goals.get(0))
                    + " is too long for the JIT to compile with a probe on each line, so this step may pass over some;"
                    + " to step through all of them, set a breakpoint without a condition in it, and 'retry'");
        }
    }

    private boolean mayLackMarks(Frame frame) {
        return table.versions(frame.declaringClass()).stream()
                .anyMatch(it -> it.mayLackMarksAfter(frame.methodName() + frame.methodDescriptor(), frame.line()));
    }

    private List<Site> sitesOf(Collection<Frame> frames) {
        Set<List<Object>> methods = new HashSet<>();
        return frames.stream()
                .filter(it -> methods.add(List.of(it.declaringClass(), it.methodName(), it.methodDescriptor())))
                .flatMap(it -> table.sitesOf(it).stream())
                .toList();
    }

    @Override
    public boolean follows() {
        return stepOf(Thread.currentThread()) != null;
    }

    private @Nullable Step stepOf(Thread thread) {
        for (Step step : steps) {
            if (step.thread == thread) {
                return step;
            }
        }
        return null;
    }

    @Override
    public void onHit(Hit hit) {
        Step step = stepOf(Thread.currentThread());
        if (step != null) {
            step.at(hit);
        }
    }

    @Override
    public void onExit(Exit exit) {
        Step step = stepOf(Thread.currentThread());
        if (step == null || step.afterExit(exit)) {
            return;
        }
        if (step.kind != Stepping.INTO) {
            end(step.thread);
            tidy();
        } else if (!step.endsWithItsThread) {
            // The thread may still enter other code, as a pool thread does. If the thread ends first, end the step.
            step.endsWithItsThread = true;
            Thread reaper = Daemons.create("step", () -> awaitDeath(step));
            step.cleanUps.add(reaper::interrupt);
            reaper.start();
        }
    }

    private void awaitDeath(Step step) {
        try {
            step.thread.join();
            tidy();
        } catch (InterruptedException stepEnded) {
            // There is nothing left to do.
        }
    }

    /**
     * Ends the thread's step, whatever the reason for the stop. If the thread had a step, this also makes sure that the
     * stop is not skipped, since the user is waiting for the step to end.
     */
    @Override
    public void onPause(PausedThread paused) {
        if (end(paused.thread())) {
            paused.insist();
        }
    }

    @Override
    public void onResume() {
        probes.completeMarks();
        tidy();
    }

    /** Ends the current thread's step, because the typed code that the thread was stepping through has finished. */
    void endOwn() {
        end(Thread.currentThread());
        tidy();
    }

    /** Ends a thread's step. Returns false if the thread had no step. */
    private boolean end(Thread thread) {
        Step step = stepOf(thread);
        if (step != null && steps.remove(step)) {
            step.cleanUps.forEach(Runnable::run);
        }
        return step != null;
    }

    /** Ends the steps that can no longer stop, and removes the probes added for stepping if no step is left. */
    private void tidy() {
        steps.stream()
                .map(it -> it.thread)
                .filter(it -> !it.isAlive() || !stops.areOn())
                .forEach(this::end);
        if (steps.isEmpty()) {
            probes.release();
        }
    }

    boolean skips(ProbedClass type) {
        return skips.skips(type.name());
    }

    /**
     * Returns whether the current thread is running code that a step passes through without stopping, such as a proxy.
     * See {@link Skips#passesOver}.
     *
     * @param frames how many of the current thread's frames were entered during the step
     * @param start the class that the step began in
     */
    boolean passesOver(int frames, Class<?> start) {
        return skips.passesOver(frames, start);
    }

    boolean canStopIn(Frame frame) {
        return probes.canStopIn(frame);
    }

    /** Makes new calls of a frame's method report their entries and exits, until the returned action is run. */
    Runnable followNewCalls(Frame frame) {
        probes.probeMethodOf(frame);
        return interest.follow(table.sitesOf(frame));
    }

    /**
     * Tells the user that the step cannot stop in a caller, because the caller was entered without probes.
     *
     * @param canEnd whether the step can still stop in a caller further out
     */
    void tellPassedOver(Frame caller, boolean canEnd) {
        output.tell("cannot stop in " + Listing.method(caller)
                + ", which was entered without probes; " + probes.howToProbe(caller) + " to return there"
                + (canEnd ? "" : ". The program goes on"));
    }

    void show(Stop.Reason reason) {
        console.get().show(reason);
    }
}
