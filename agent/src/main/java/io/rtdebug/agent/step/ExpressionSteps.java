package io.rtdebug.agent.step;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.StopListener;
import io.rtdebug.console.model.Frame;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;

/**
 * Implements {@code step EXPR}: runs the expression that the user typed as if it were the program's own code, and stops
 * at the first line of the program that the expression reaches.
 */
public final class ExpressionSteps implements ProbeListener, StopListener {
    private final SiteInterest interest;
    private final StepProbes probes;
    private final Skips skips;
    private final Stepper stepper;

    /**
     * The evaluation that has not yet reached a line of the program to stop at, or null. One field is enough, because
     * only the thread that holds the console evaluates code.
     */
    private volatile @Nullable Entry entry;

    /** @param floor the number of frames that were on the stack before the evaluation began */
    private record Entry(Thread thread, int floor, Class<?> home, List<Runnable> cleanUps) {}

    public ExpressionSteps(SiteInterest interest, StepProbes probes, Skips skips, Stepper stepper) {
        this.interest = interest;
        this.probes = probes;
        this.skips = skips;
        this.stepper = stepper;
    }

    /**
     * Runs the typed code, stops at the first line of the program that the code reaches, and returns the code's result.
     *
     * @param frame the frame that was selected when the code was typed, if any
     * @param calls the methods that the typed code calls, which are prepared so that the step can stop in them
     */
    public <T> T run(@Nullable Frame frame, List<Handle> calls, Callable<T> code) throws Exception {
        Class<?> home = frame == null ? ExpressionSteps.class : frame.declaringClass();
        probes.completeMarks();
        // Typed code is not part of the JDK even if typed at a JDK frame, so this step never enters the JDK.
        probes.probe(Map.of(ClassOrigins.isJdk(home) ? ExpressionSteps.class : home, calls));
        int floor = CallStack.height();
        entry = new Entry(
                Thread.currentThread(),
                floor,
                home,
                List.of(
                        probes.probeWhatThisThreadLoads(
                                () -> skips.passesOver(Math.max(CallStack.height() - floor, 0), home)),
                        interest.followEverywhere(false)));
        try {
            return ProgramThread.current().asProgram(code);
        } finally {
            end();
            stepper.endOwn();
        }
    }

    private void end() {
        Entry ended = entry;
        entry = null;
        if (ended != null) {
            ended.cleanUps().forEach(Runnable::run);
        }
    }

    @Override
    public boolean follows() {
        Entry now = entry;
        return now != null && now.thread() == Thread.currentThread();
    }

    @Override
    public void onHit(Hit hit) {
        Entry now = entry;
        if (now != null
                && follows()
                && hit.site().entersLine()
                && !hit.site().owner().isJdk()
                && !skips.passesOver(hit.height() - now.floor(), now.home())) {
            hit.stop();
        }
    }

    @Override
    public void onPause(PausedThread paused) {
        if (follows()) {
            end();
        }
    }

    @Override
    public void onResume() {}
}
