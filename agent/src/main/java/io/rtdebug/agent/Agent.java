package io.rtdebug.agent;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.control.Attention;
import io.rtdebug.agent.control.BreakpointIndex;
import io.rtdebug.agent.control.BreakpointTable;
import io.rtdebug.agent.control.DebuggerThread;
import io.rtdebug.agent.control.Dispatcher;
import io.rtdebug.agent.control.Gates;
import io.rtdebug.agent.control.LastPrompt;
import io.rtdebug.agent.control.Output;
import io.rtdebug.agent.control.Policy;
import io.rtdebug.agent.control.Stops;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.instrument.LoadedClasses;
import io.rtdebug.agent.instrument.Origins;
import io.rtdebug.agent.instrument.ProbeTable;
import io.rtdebug.agent.instrument.ProbeTransformer;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Refusal;
import java.io.File;
import java.lang.instrument.Instrumentation;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Wires the agent's parts together, and is the program as the console sees it. */
final class Agent implements Debuggee {
    private static final int SHUTDOWN_HOOK_MILLIS = 3000;

    private final Attention attention = new Attention();
    private final long startTime = System.currentTimeMillis();
    private final boolean late;
    private final Output output;
    private final Stops stops;
    private final LoadedClasses classes;
    private final BreakpointTable breakpoints;
    private @Nullable LastPrompt lastPrompt;

    /** @param late whether the program is already running */
    Agent(Instrumentation instrumentation, Options options, File jar, boolean late) {
        this.late = late;
        output = new Output(options, this);
        stops = new Stops(output, options.stops());
        ProbeTable table = new ProbeTable();
        BreakpointIndex index = new BreakpointIndex(attention, output);
        ProbeTransformer transformer = new ProbeTransformer(table, new Policy(index, output));
        classes = new LoadedClasses(instrumentation, table, transformer);
        Gates gates = new Gates(index, table, stops);
        breakpoints = new BreakpointTable(index, classes, gates, output);
        FramePositions positions = new FramePositions(classes, table, late ? jar : null);
        Bridge.install(new Dispatcher(table, attention, index, gates, stops, positions, output));
        instrumentation.addTransformer(transformer, true);
        if (late) {
            probeOwnClasses();
        }
    }

    private void probeOwnClasses() {
        classes.retransform(classes.probeable().stream()
                .filter(type -> Origins.isOwn(type.getProtectionDomain()))
                .toList());
    }

    /** Takes the breakpoints of some options, which are a second set if the agent is given twice. */
    void apply(Options options) {
        for (String notice : options.notices()) {
            output.notice(notice);
        }
        for (BreakpointSpec spec : options.breakpoints()) {
            if (late) {
                addLate(spec);
            } else {
                breakpoints.addBeforeMain(spec);
            }
        }
    }

    private void addLate(BreakpointSpec spec) {
        try {
            breakpoints.add(spec);
        } catch (Refusal refusal) {
            output.error(refusal.getMessage());
        }
    }

    /** A prompt that is in no code. */
    void prompt() {
        stops.prompt(List.of());
    }

    @Override
    public synchronized void promptAtExit(boolean wanted) {
        if (lastPrompt == null) {
            lastPrompt = new LastPrompt(stops);
        }
        lastPrompt.setWanted(wanted);
    }

    @Override
    public Breakpoints breakpoints() {
        return breakpoints;
    }

    @Override
    public long startTime() {
        return startTime;
    }

    @Override
    public Classes classes() {
        return classes;
    }

    @Override
    public Runnable abort(Thread thread, Error signal) {
        Runnable end = attention.abort(thread, signal);
        // A compiled loop has hoisted its check of the bridge; retransforming sends it back to the interpreter.
        Set<String> running = Arrays.stream(thread.getStackTrace())
                .map(StackTraceElement::getClassName)
                .collect(Collectors.toSet());
        classes.retransform(classes.probeable().stream()
                .filter(type -> running.contains(type.getName()) && Origins.isOwn(type.getProtectionDomain()))
                .toList());
        return end;
    }

    @Override
    public Thread newThread(String name, Runnable work) {
        return new DebuggerThread(name, work);
    }

    @Override
    public void kill(int status) {
        stops.turnOff();
        // Shutdown hooks get their chance, but one may be waiting for a lock that a paused thread holds.
        newThread("rtdebug-kill", () -> {
                    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(SHUTDOWN_HOOK_MILLIS);
                    while (System.nanoTime() < deadline) {
                        LockSupport.parkNanos(deadline - System.nanoTime());
                    }
                    Runtime.getRuntime().halt(status);
                })
                .start();
        Runtime.getRuntime().exit(status);
    }
}
