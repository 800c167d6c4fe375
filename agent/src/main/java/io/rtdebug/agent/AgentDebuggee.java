package io.rtdebug.agent;

import io.rtdebug.agent.attach.Server;
import io.rtdebug.agent.breakpoint.BreakpointTable;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.exception.EarlyExits;
import io.rtdebug.agent.exception.Reruns;
import io.rtdebug.agent.frame.LiveStack;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.reload.Reloader;
import io.rtdebug.agent.reload.Restart;
import io.rtdebug.agent.step.ExpressionSteps;
import io.rtdebug.agent.step.Skips;
import io.rtdebug.agent.step.Stepper;
import io.rtdebug.agent.step.Tracer;
import io.rtdebug.agent.stop.JvmExit;
import io.rtdebug.agent.stop.LastPrompt;
import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Recorder;
import io.rtdebug.console.model.Reloaded;
import io.rtdebug.console.model.Rerun;
import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.model.Threads;
import io.rtdebug.console.source.Sources;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;

/** Forwards each request that the console makes about the debugged program to the part of the agent that handles it. */
final class AgentDebuggee implements Debuggee {
    private final BreakpointTable breakpoints;
    private final Stepper stepper;
    private final Skips skips;
    private final ExpressionSteps expressions;
    private final Threads threads;
    private final Recorder recorder;
    private final Tracer tracer;
    private final EarlyExits exits;
    private final Reruns reruns;
    private final Stops stops;
    private final SiteInterest interest;
    private final LoadedClasses classes;
    private final LazyConsole console;
    private final Output output;
    private final LastPrompt lastPrompt;
    private final File jar;
    private final long startTime;
    private @Nullable Reloader reloader;

    AgentDebuggee(
            BreakpointTable breakpoints,
            Stepper stepper,
            Skips skips,
            ExpressionSteps expressions,
            Threads threads,
            Recorder recorder,
            Tracer tracer,
            EarlyExits exits,
            Reruns reruns,
            Stops stops,
            SiteInterest interest,
            LoadedClasses classes,
            LazyConsole console,
            Output output,
            File jar,
            long startTime) {
        this.breakpoints = breakpoints;
        this.stepper = stepper;
        this.skips = skips;
        this.expressions = expressions;
        this.threads = threads;
        this.recorder = recorder;
        this.tracer = tracer;
        this.exits = exits;
        this.reruns = reruns;
        this.stops = stops;
        this.interest = interest;
        this.classes = classes;
        this.console = console;
        this.output = output;
        this.lastPrompt = new LastPrompt(stops);
        this.jar = jar;
        this.startTime = startTime;
    }

    @Override
    public Breakpoints breakpoints() {
        return breakpoints;
    }

    @Override
    public Classes classes() {
        return classes;
    }

    @Override
    public long startTime() {
        return startTime;
    }

    @Override
    public List<Stop> paused() {
        return stops.paused();
    }

    @Override
    public void switchTo(Stop stop) {
        stops.putFirst(stop);
    }

    @Override
    public void step(Stop stop, Stepping kind, int level) {
        stepper.begin((PausedThread) stop, kind, level);
    }

    @Override
    public Threads threads() {
        return threads;
    }

    @Override
    public Recorder recorder() {
        return recorder;
    }

    @Override
    public <T> T stepInto(@Nullable Frame frame, List<Handle> calls, Callable<T> code) throws Exception {
        return expressions.run(frame, calls, code);
    }

    @Override
    public void skip(String pattern) {
        skips.add(pattern);
    }

    @Override
    public List<String> skipped() {
        return skips.patterns();
    }

    @Override
    public void checkLeave(Stop stop, int level) {
        exits.checkLeave(((PausedThread) stop).stack(), level);
    }

    @Override
    public void leave(Stop stop, int level, @Nullable Object value) {
        exits.leave(((PausedThread) stop).stack(), level, value);
    }

    @Override
    public Frame retry(Stop stop, int level) {
        return exits.retry(
                ((PausedThread) stop).stack(), level, stop.reasons().stream().anyMatch(Stop.Raised.class::isInstance));
    }

    @Override
    public boolean canRerun(Stop stop) {
        return stop instanceof PausedThread paused && reruns.canRerun(paused.stack());
    }

    @Override
    public Rerun rerun(Stop stop, boolean records) {
        return reruns.rerun(((PausedThread) stop).stack(), records);
    }

    @Override
    public List<Object> heldMonitors() {
        return LiveStack.monitors();
    }

    @Override
    public void raise(Stop stop, Throwable exception) {
        exits.throwNow(((PausedThread) stop).stack(), exception);
    }

    @Override
    public <T> T traceLines(Callable<T> evaluation) throws Exception {
        return tracer.during(evaluation);
    }

    @Override
    public Runnable abort(Thread thread, Error signal) {
        Runnable end = interest.abort(thread, signal);
        // The thread notices the abort through checks that the agent has inserted into its code, but the JIT may have
        // hoisted such a check out of a loop. Retransforming the classes on the thread's stack deoptimises the loop, so
        // that the loop makes the check again.
        Set<String> running = Arrays.stream(thread.getStackTrace())
                .map(StackTraceElement::getClassName)
                .collect(Collectors.toSet());
        classes.reprobe(type -> running.contains(type.getName()) && ClassOrigins.isOwn(type.getProtectionDomain()));
        return end;
    }

    @Override
    public Reloaded reload(@Nullable Path only) {
        if (reloader == null) {
            reloader = new Reloader(classes, breakpoints, console.get(), output, startTime);
        }
        return reloader.reload(only == null ? null : Sources.read(only));
    }

    @Override
    public void restartOnResume(Map<String, String> settings) {
        stops.restartOnResume(new Restart(breakpoints.list(), settings)::run);
    }

    @Override
    public String attachCommand() {
        return Server.attachCommand(jar);
    }

    @Override
    public void promptAtExit(boolean wanted) {
        lastPrompt.setWanted(wanted);
    }

    @Override
    public void kill(int status) {
        stops.turnOff();
        JvmExit.exit(status);
    }
}
