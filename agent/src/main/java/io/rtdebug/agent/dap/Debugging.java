package io.rtdebug.agent.dap;

import com.google.gson.JsonObject;
import io.rtdebug.agent.attach.JvmLink;
import io.rtdebug.agent.attach.Jvms;
import io.rtdebug.agent.run.EditorRun;
import io.rtdebug.console.editor.Notices;
import io.rtdebug.console.editor.Requests;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.render.Exceptions;
import java.io.File;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.lsp4j.debug.Capabilities;
import org.eclipse.lsp4j.debug.CapabilitiesEventArguments;
import org.eclipse.lsp4j.debug.ContinuedEventArguments;
import org.eclipse.lsp4j.debug.ExitedEventArguments;
import org.eclipse.lsp4j.debug.ProcessEventArguments;
import org.eclipse.lsp4j.debug.ProcessEventArgumentsStartMethod;
import org.eclipse.lsp4j.debug.StoppedEventArguments;
import org.eclipse.lsp4j.debug.StoppedEventArgumentsReason;
import org.eclipse.lsp4j.debug.TerminatedEventArguments;
import org.eclipse.lsp4j.debug.ThreadEventArguments;
import org.eclipse.lsp4j.debug.ThreadEventArgumentsReason;
import org.jspecify.annotations.Nullable;

/** Manages one debug session, begun by a launch or an attach request, from its start to its end. */
final class Debugging implements EditorRun.Listener {
    private final File jar;
    private final Transport transport;
    private final Targets targets;
    private final BreakpointRequests breakpoints;
    private final Executor worker;
    private volatile @Nullable EditorRun run;
    private boolean hasTarget;
    private boolean withAgent = true;
    private boolean isConfigured;
    private boolean hasStarted;
    private boolean canGoBack;
    /**
     * The threads that the editor has seen stop. When a JVM ends, the editor is told that those of these threads that
     * ran in that JVM have exited.
     */
    private final Set<Integer> stopped = new HashSet<>();

    private final AtomicBoolean hasEnded = new AtomicBoolean();

    Debugging(File jar, Transport transport, Targets targets, BreakpointRequests breakpoints, Executor worker) {
        this.jar = jar;
        this.transport = transport;
        this.targets = targets;
        this.breakpoints = breakpoints;
        this.worker = worker;
    }

    private void requireNoTarget() {
        if (hasTarget) {
            throw new Refusal("this adapter has its program already; start another for a second one");
        }
    }

    void launch(JsonObject arguments) {
        requireNoTarget();
        EditorRun launched = LaunchArguments.run(jar, arguments);
        run = launched;
        withAgent = !LaunchArguments.wantsNoDebugging(arguments);
        hasTarget = true;
        worker.execute(() -> offerGoingBack(withAgent && launched.records()));
        worker.execute(this::startIfReady);
    }

    void attach(JsonObject arguments) {
        requireNoTarget();
        try {
            join(new Jvms(jar).connectEditor(LaunchArguments.processId(arguments)));
        } catch (IOException e) {
            throw new Refusal("cannot attach: " + Exceptions.rootCause(e));
        }
        hasTarget = true;
        worker.execute(this::startIfReady);
    }

    void configured() {
        isConfigured = true;
        worker.execute(this::startIfReady);
    }

    private void startIfReady() {
        if (!hasTarget || !isConfigured || hasStarted) {
            return;
        }
        hasStarted = true;
        try {
            if (run != null) {
                run.start(this, withAgent);
            } else {
                targets.of(0).start();
            }
        } catch (IOException | Refusal failed) {
            transport.output("important", "error: the program could not be started: " + failed.getMessage() + "\n");
            sendTerminated();
        }
    }

    private void join(JvmLink jvm) {
        int number = targets.add(jvm);
        jvm.follow(new Told(), () -> worker.execute(() -> onJvmEnded(number)));
        jvm.requests().identify(number);
        breakpoints.giveAll(jvm);
    }

    private void onJvmEnded(int number) {
        targets.remove(number);
        stopped.stream().filter(it -> targets.owner(it) == null).toList().forEach(thread -> {
            stopped.remove(thread);
            ThreadEventArguments event = new ThreadEventArguments();
            event.setReason(ThreadEventArgumentsReason.EXITED);
            event.setThreadId(thread);
            transport.event("thread", event);
        });
        if (run == null) {
            sendTerminated();
        }
    }

    @Override
    public void started(long pid) {
        ProcessEventArguments event = new ProcessEventArguments();
        event.setName(ProcessHandle.of(pid).flatMap(it -> it.info().command()).orElse("the command"));
        event.setSystemProcessId((int) pid);
        event.setIsLocalProcess(true);
        event.setStartMethod(ProcessEventArgumentsStartMethod.LAUNCH);
        transport.event("process", event);
    }

    @Override
    public void joined(JvmLink jvm) {
        worker.execute(() -> {
            try {
                join(jvm);
                jvm.requests().start();
            } catch (Refusal refusal) {
                transport.output(
                        "console", "rtdebug: JVM " + jvm.pid() + " cannot be debugged: " + refusal.getMessage() + "\n");
                jvm.close();
            }
        });
    }

    @Override
    public void printed(String text, boolean isError) {
        transport.output(isError ? "stderr" : "stdout", text);
    }

    @Override
    public void ended(int status, List<String> remarks) {
        worker.execute(() -> {
            remarks.forEach(it -> transport.output("console", "rtdebug: " + it + "\n"));
            ExitedEventArguments event = new ExitedEventArguments();
            event.setExitCode(status);
            transport.event("exited", event);
            sendTerminated();
        });
    }

    private void sendTerminated() {
        if (!hasEnded.getAndSet(true)) {
            transport.event("terminated", new TerminatedEventArguments());
        }
    }

    private void offerGoingBack(boolean isRecording) {
        if (isRecording != canGoBack) {
            canGoBack = isRecording;
            Capabilities changed = new Capabilities();
            changed.setSupportsStepBack(isRecording);
            CapabilitiesEventArguments event = new CapabilitiesEventArguments();
            event.setCapabilities(changed);
            transport.event("capabilities", event);
        }
    }

    /**
     * Ends the session: a launched program is ended, and an attached program keeps running. Any thread may call this.
     */
    void end() {
        EditorRun launched = run;
        if (launched != null) {
            launched.end();
        }
        targets.all().forEach(JvmLink::close);
    }

    /** Forwards a JVM's notifications to the editor as protocol events. */
    private final class Told implements Notices {
        @Override
        public void stopped(int thread, Cause cause, @Nullable String description, List<Integer> hit) {
            StoppedEventArguments event = new StoppedEventArguments();
            event.setThreadId(thread);
            event.setReason(
                    switch (cause) {
                        case METHOD -> StoppedEventArgumentsReason.FUNCTION_BREAKPOINT;
                        case FIELD -> StoppedEventArgumentsReason.DATA_BREAKPOINT;
                        default -> cause.name().toLowerCase(Locale.ROOT);
                    });
            event.setDescription(cause == Cause.EXCEPTION ? null : description);
            event.setText(cause == Cause.EXCEPTION ? description : null);
            event.setAllThreadsStopped(false);
            event.setHitBreakpointIds(hit.isEmpty() ? null : hit.toArray(Integer[]::new));
            worker.execute(() -> {
                stopped.add(thread);
                targets.noteStop(thread);
                transport.event("stopped", event);
            });
        }

        @Override
        public void continued(int thread) {
            ContinuedEventArguments event = new ContinuedEventArguments();
            event.setThreadId(thread);
            event.setAllThreadsContinued(false);
            worker.execute(() -> transport.event("continued", event));
        }

        @Override
        public void printed(String line) {
            transport.output("console", line + "\n");
        }

        @Override
        public void breakpointChanged(Requests.BreakpointState state) {
            worker.execute(() -> breakpoints.changed(state));
        }

        @Override
        public void recording(boolean isOn) {
            worker.execute(() -> offerGoingBack(isOn));
        }
    }
}
