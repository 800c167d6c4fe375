package io.rtdebug.agent.dap;

import io.rtdebug.agent.attach.JvmLink;
import io.rtdebug.console.editor.Requests;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.render.Exceptions;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.eclipse.lsp4j.debug.CancelArguments;
import org.eclipse.lsp4j.debug.Capabilities;
import org.eclipse.lsp4j.debug.CompletionsArguments;
import org.eclipse.lsp4j.debug.ContinueArguments;
import org.eclipse.lsp4j.debug.ContinueResponse;
import org.eclipse.lsp4j.debug.DataBreakpointInfoArguments;
import org.eclipse.lsp4j.debug.EvaluateArguments;
import org.eclipse.lsp4j.debug.EvaluateResponse;
import org.eclipse.lsp4j.debug.ExceptionInfoArguments;
import org.eclipse.lsp4j.debug.InitializeRequestArguments;
import org.eclipse.lsp4j.debug.InvalidatedAreas;
import org.eclipse.lsp4j.debug.InvalidatedEventArguments;
import org.eclipse.lsp4j.debug.PauseArguments;
import org.eclipse.lsp4j.debug.RestartFrameArguments;
import org.eclipse.lsp4j.debug.ScopesArguments;
import org.eclipse.lsp4j.debug.SetBreakpointsArguments;
import org.eclipse.lsp4j.debug.SetDataBreakpointsArguments;
import org.eclipse.lsp4j.debug.SetExceptionBreakpointsArguments;
import org.eclipse.lsp4j.debug.SetFunctionBreakpointsArguments;
import org.eclipse.lsp4j.debug.SetVariableArguments;
import org.eclipse.lsp4j.debug.SourceArguments;
import org.eclipse.lsp4j.debug.StackTraceArguments;
import org.eclipse.lsp4j.debug.VariablesArguments;
import org.jspecify.annotations.Nullable;

/** The debug adapter's main loop: reads an editor's requests, and dispatches each to its handler. */
public final class Adapter {
    /** How long a disconnect waits for the requests that came before it to finish. */
    private static final Duration LAST_REQUESTS = Duration.ofSeconds(2);

    private final Transport transport;
    private final Targets targets = new Targets();
    private final Numbering numbering = new Numbering();
    private final ExecutorService worker = Executors.newSingleThreadExecutor(work -> Daemons.create("worker", work));
    private final BreakpointRequests breakpoints;
    private final Inspection inspection = new Inspection(targets, numbering);
    private final Debugging debugging;
    /** The requests that have no response yet, by sequence number. The value is true if the request was cancelled. */
    private final Map<Integer, Boolean> open = new ConcurrentHashMap<>();

    private volatile int running = -1;
    private boolean takesInvalidations;

    private Adapter(File jar, Transport transport) {
        this.transport = transport;
        breakpoints = new BreakpointRequests(transport, targets, numbering);
        debugging = new Debugging(jar, transport, targets, breakpoints, worker);
    }

    /** Serves an editor on standard input and output, and returns when the editor has disconnected. */
    public static void serve(File jar) throws IOException {
        Transport transport =
                new Transport(System.in, new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
        // Whatever a library prints must not be taken for a protocol message.
        System.setOut(System.err);
        Adapter adapter = new Adapter(jar, transport);
        Runtime.getRuntime().addShutdownHook(Daemons.create("end-dap", adapter.debugging::end));
        adapter.readAll();
    }

    /**
     * Reads requests until the editor disconnects. The requests are queued for the worker thread, except for cancel and
     * terminate, which must not wait behind the work that they are meant to end.
     */
    private void readAll() throws IOException {
        Transport.Request request = transport.read();
        for (;
                request != null
                        && !(request.problem() == null && request.command().equals("disconnect"));
                request = transport.read()) {
            Transport.Request next = request;
            open.put(next.seq(), false);
            if (next.command().equals("cancel") || next.command().equals("terminate")) {
                answer(next);
            } else {
                worker.execute(() -> answerInTurn(next));
            }
        }
        Daemons.await(worker.submit(() -> true), LAST_REQUESTS);
        debugging.end();
        if (request != null) {
            transport.respond(request, null);
        }
    }

    private void answerInTurn(Transport.Request request) {
        running = request.seq();
        answer(request);
        running = -1;
    }

    private void answer(Transport.Request request) {
        try {
            if (request.problem() != null || open.getOrDefault(request.seq(), false)) {
                throw new Refusal(Objects.requireNonNullElse(request.problem(), "cancelled"));
            }
            transport.respond(request, carryOut(request));
        } catch (RuntimeException failure) {
            String why = failure instanceof Refusal refusal
                    ? refusal.getMessage()
                    : "rtdebug failed on this request: " + Exceptions.rootCause(failure);
            transport.refuse(
                    request,
                    why,
                    request.command().matches("launch|attach|next|step.*|restartFrame|reverseContinue|setVariable"));
        } finally {
            open.remove(request.seq());
        }
    }

    /** Carries out a request, and returns the body of its response, or null if the response has no body. */
    private @Nullable Object carryOut(Transport.Request request) {
        return switch (request.command()) {
            case "initialize" -> initialize(transport.arguments(request, InitializeRequestArguments.class));
            case "setBreakpoints" ->
                breakpoints.ofLines(transport.arguments(request, SetBreakpointsArguments.class, "source"));
            case "setFunctionBreakpoints" ->
                breakpoints.ofMethods(transport.arguments(request, SetFunctionBreakpointsArguments.class));
            case "setExceptionBreakpoints" ->
                breakpoints.ofExceptions(transport.arguments(request, SetExceptionBreakpointsArguments.class));
            case "setDataBreakpoints" ->
                breakpoints.ofFields(transport.arguments(request, SetDataBreakpointsArguments.class));
            case "dataBreakpointInfo" ->
                breakpoints.describeField(transport.arguments(request, DataBreakpointInfoArguments.class, "name"));
            case "threads" -> inspection.threads();
            case "stackTrace" ->
                inspection.stackTrace(transport.arguments(request, StackTraceArguments.class, "threadId"));
            case "scopes" -> inspection.scopes(transport.arguments(request, ScopesArguments.class, "frameId"));
            case "variables" ->
                inspection.variables(transport.arguments(request, VariablesArguments.class, "variablesReference"));
            case "setVariable" ->
                inspection.setVariable(transport.arguments(
                        request, SetVariableArguments.class, "variablesReference", "name", "value"));
            case "evaluate" -> evaluate(transport.arguments(request, EvaluateArguments.class, "expression"));
            case "completions" ->
                inspection.completions(transport.arguments(request, CompletionsArguments.class, "text", "column"));
            case "exceptionInfo" ->
                inspection.exceptionInfo(transport.arguments(request, ExceptionInfoArguments.class, "threadId"));
            case "source" -> inspection.source(transport.arguments(request, SourceArguments.class));
            case "continue" -> resume(transport.arguments(request, ContinueArguments.class, "threadId"));
            default -> {
                act(request);
                yield null;
            }
        };
    }

    /** Carries out one of the requests whose responses have no body. */
    private void act(Transport.Request request) {
        switch (request.command()) {
            case "launch" -> debugging.launch(request.arguments());
            case "attach" -> debugging.attach(request.arguments());
            case "configurationDone" -> debugging.configured();
            case "terminate" -> Daemons.create("terminate", debugging::end).start();
            case "cancel" -> cancel(transport.arguments(request, CancelArguments.class));
            case "next" -> move(threadOf(request), Requests.Motion.OVER);
            case "stepIn" -> move(threadOf(request), Requests.Motion.INTO);
            case "stepOut" -> move(threadOf(request), Requests.Motion.OUT);
            case "stepBack" -> move(threadOf(request), Requests.Motion.BACK);
            case "reverseContinue" -> move(threadOf(request), Requests.Motion.REVERSE);
            case "pause" -> pause(threadOf(request));
            case "restartFrame" -> {
                int frame = transport
                        .arguments(request, RestartFrameArguments.class, "frameId")
                        .getFrameId();
                targets.of(frame).restart(frame);
            }
            default -> throw new Refusal("rtdebug does not take the request '" + request.command() + "'");
        }
    }

    private int threadOf(Transport.Request request) {
        return transport.arguments(request, PauseArguments.class, "threadId").getThreadId();
    }

    private Capabilities initialize(InitializeRequestArguments editor) {
        numbering.take(editor);
        takesInvalidations = Boolean.TRUE.equals(editor.getSupportsInvalidatedEvent());
        worker.execute(() -> transport.event("initialized", null));
        Capabilities can = new Capabilities();
        can.setSupportsConfigurationDoneRequest(true);
        can.setSupportsConditionalBreakpoints(true);
        can.setSupportsHitConditionalBreakpoints(true);
        can.setSupportsLogPoints(true);
        can.setSupportsFunctionBreakpoints(true);
        can.setSupportsDataBreakpoints(true);
        can.setExceptionBreakpointFilters(BreakpointRequests.filters());
        can.setSupportsExceptionFilterOptions(true);
        can.setSupportsExceptionInfoRequest(true);
        can.setSupportsEvaluateForHovers(true);
        can.setSupportsSetVariable(true);
        can.setSupportsCompletionsRequest(true);
        can.setCompletionTriggerCharacters(new String[] {".", "/"});
        can.setSupportsDelayedStackTraceLoading(true);
        can.setSupportsRestartFrame(true);
        can.setSupportsSingleThreadExecutionRequests(true);
        can.setSupportsCancelRequest(true);
        can.setSupportsTerminateRequest(true);
        return can;
    }

    private EvaluateResponse evaluate(EvaluateArguments request) {
        // Input in the debug console may change any variable, so have the editor fetch the variables again afterwards.
        if (takesInvalidations && Inspection.use(request) == Requests.Use.CONSOLE) {
            InvalidatedEventArguments event = new InvalidatedEventArguments();
            event.setAreas(new String[] {InvalidatedAreas.VARIABLES});
            worker.execute(() -> transport.event("invalidated", event));
        }
        return inspection.evaluate(request);
    }

    private ContinueResponse resume(ContinueArguments request) {
        int thread = request.getThreadId();
        // Check the thread id first (this throws if the id belongs to no known JVM), so that no thread resumes for an
        // invalid request.
        targets.of(thread);
        boolean areAll = !Boolean.TRUE.equals(request.getSingleThread())
                && !targets.each(jvm -> jvm.requests().resumeOthers(thread)).contains(false);
        move(thread, Requests.Motion.CONTINUE);
        ContinueResponse response = new ContinueResponse();
        response.setAllThreadsContinued(areAll);
        return response;
    }

    private void move(int thread, Requests.Motion motion) {
        try {
            targets.of(thread).move(thread, motion);
        } catch (JvmLink.Gone ended) {
            // The JVM ran to its end before it could answer.
        }
    }

    /**
     * Pauses a thread. An editor that knows no threads yet sends a placeholder id, smaller than any that a JVM gives
     * out. This method takes such an id to mean any thread.
     */
    private void pause(int thread) {
        boolean isKnown = thread >= 1 << Requests.JVM_BITS;
        targets.of(isKnown ? thread : 0).pause(isKnown ? thread : 0);
    }

    private void cancel(CancelArguments request) {
        Integer seq = request.getRequestId();
        if (seq != null && open.replace(seq, true) != null && seq == running) {
            targets.all().forEach(JvmLink::interrupt);
        }
    }
}
