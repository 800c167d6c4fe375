package io.rtdebug.agent;

import io.rtdebug.agent.attach.Server;
import io.rtdebug.agent.config.NamePattern;
import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.control.Control;
import io.rtdebug.agent.control.LastPrompt;
import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.agent.reload.Restart;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Daemons;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Stop;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The program as the console sees it. */
final class Agent implements Debuggee {
    private static final int SHUTDOWN_HOOK_MILLIS = 3000;

    private final long startTime = System.currentTimeMillis();
    private final boolean late;
    private final Control control;
    private final List<BreakpointSpec> applied = new ArrayList<>();
    private final File jar;
    private @Nullable LastPrompt lastPrompt;
    private @Nullable Server server;

    /** @param late whether the program is already running */
    Agent(Instrumentation instrumentation, Options options, File jar, boolean late) {
        this.late = late;
        this.jar = jar;
        control = new Control(instrumentation, options, this, late ? jar : null);
        control.start(instrumentation);
        if (late) {
            probeLoadedClasses(options);
        }
    }

    private void probeLoadedClasses(Options options) {
        control.reprobe(type -> ClassOrigins.isOwn(type.getProtectionDomain())
                || NamePattern.anyMatchesClass(
                        options.included(), type.getName().replace('.', '/')));
    }

    /** Takes the breakpoints of some options, which are a second set if the agent is given twice. */
    void apply(Options options) {
        for (String notice : options.notices()) {
            control.output.notice(notice);
        }
        List<BreakpointSpec> earlier = new ArrayList<>(applied);
        for (BreakpointSpec spec : options.breakpoints()) {
            if (!earlier.remove(spec)) {
                applied.add(spec);
                add(spec);
            }
        }
        for (int number : options.disabled()) {
            control.breakpoints.setEnabled(number, false);
        }
    }

    private void add(BreakpointSpec spec) {
        try {
            if (late || spec.location() instanceof Location.Anywhere) {
                control.breakpoints.add(spec, null);
            } else {
                control.breakpoints.addBeforeMain(spec);
            }
        } catch (Refusal refusal) {
            control.output.error(refusal.getMessage());
        }
    }

    /**
     * Lets clients attach, through a socket under a home.
     *
     * @param stopsWait whether stops wait for a client, and so must be off if none can come
     */
    synchronized void listen(Path home, boolean stopsWait) {
        if (server == null) {
            server = new Server(control);
        }
        try {
            server.listenUnder(home);
        } catch (IOException e) {
            control.output.error("no client can attach: " + e.getMessage());
            if (stopsWait) {
                control.stops.turnOff();
            }
        }
    }

    @Override
    public String attachCommand() {
        return Server.attachCommand(jar);
    }

    /** A prompt that is in no code. */
    void prompt() {
        control.stops.prompt(List.of());
    }

    @Override
    public synchronized void promptAtExit(boolean wanted) {
        if (lastPrompt == null) {
            lastPrompt = new LastPrompt(control.stops);
        }
        lastPrompt.setWanted(wanted);
    }

    @Override
    public Breakpoints breakpoints() {
        return control.breakpoints;
    }

    @Override
    public long startTime() {
        return startTime;
    }

    @Override
    public Classes classes() {
        return control.classes;
    }

    @Override
    public List<Stop> paused() {
        return control.stops.paused();
    }

    @Override
    public void switchTo(Stop stop) {
        control.stops.putFirst(stop);
    }

    @Override
    public <T> T traceLines(Callable<T> evaluation) throws Exception {
        return control.traceLines(evaluation);
    }

    @Override
    public List<String> reload(@Nullable Path only) {
        return control.reload(only);
    }

    @Override
    public void restartOnResume(Map<String, String> settings) {
        Restart restart = new Restart(control.breakpoints.list(), settings);
        control.stops.restartOnResume(restart::run);
    }

    @Override
    public Runnable abort(Thread thread, Error signal) {
        Runnable end = control.attention.abort(thread, signal);
        // A compiled loop has hoisted its check of the bridge; retransforming sends it back to the interpreter.
        Set<String> running = Arrays.stream(thread.getStackTrace())
                .map(StackTraceElement::getClassName)
                .collect(Collectors.toSet());
        control.reprobe(type -> running.contains(type.getName()) && ClassOrigins.isOwn(type.getProtectionDomain()));
        return end;
    }

    @Override
    public void kill(int status) {
        control.stops.turnOff();
        // Shutdown hooks get their chance, but one may be waiting for a lock that a paused thread holds.
        Daemons.create("kill", () -> {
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
