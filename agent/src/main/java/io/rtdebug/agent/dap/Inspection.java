package io.rtdebug.agent.dap;

import io.rtdebug.agent.attach.JvmLink;
import io.rtdebug.console.editor.Requests;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.plugin.Completions;
import java.util.List;
import java.util.Objects;
import org.eclipse.lsp4j.debug.CompletionItem;
import org.eclipse.lsp4j.debug.CompletionItemType;
import org.eclipse.lsp4j.debug.CompletionsArguments;
import org.eclipse.lsp4j.debug.CompletionsResponse;
import org.eclipse.lsp4j.debug.EvaluateArguments;
import org.eclipse.lsp4j.debug.EvaluateArgumentsContext;
import org.eclipse.lsp4j.debug.EvaluateResponse;
import org.eclipse.lsp4j.debug.ExceptionBreakMode;
import org.eclipse.lsp4j.debug.ExceptionDetails;
import org.eclipse.lsp4j.debug.ExceptionInfoArguments;
import org.eclipse.lsp4j.debug.ExceptionInfoResponse;
import org.eclipse.lsp4j.debug.Scope;
import org.eclipse.lsp4j.debug.ScopePresentationHint;
import org.eclipse.lsp4j.debug.ScopesArguments;
import org.eclipse.lsp4j.debug.ScopesResponse;
import org.eclipse.lsp4j.debug.SetVariableArguments;
import org.eclipse.lsp4j.debug.SetVariableResponse;
import org.eclipse.lsp4j.debug.Source;
import org.eclipse.lsp4j.debug.SourceArguments;
import org.eclipse.lsp4j.debug.SourceResponse;
import org.eclipse.lsp4j.debug.StackFramePresentationHint;
import org.eclipse.lsp4j.debug.StackTraceArguments;
import org.eclipse.lsp4j.debug.StackTraceResponse;
import org.eclipse.lsp4j.debug.ThreadsResponse;
import org.eclipse.lsp4j.debug.VariablesArguments;
import org.eclipse.lsp4j.debug.VariablesArgumentsFilter;
import org.eclipse.lsp4j.debug.VariablesResponse;
import org.jspecify.annotations.Nullable;

/**
 * Handles the requests that inspect a JVM's threads, frames and values, and converts the answers to the types of the
 * Debug Adapter Protocol.
 */
final class Inspection {
    private final Targets targets;
    private final Numbering numbering;

    Inspection(Targets targets, Numbering numbering) {
        this.targets = targets;
        this.numbering = numbering;
    }

    private static int orZero(@Nullable Integer number) {
        return number == null ? 0 : number;
    }

    private static int count(@Nullable Integer number) {
        if (orZero(number) < 0) {
            throw new Refusal(number + " is not a position or a count; those are not negative");
        }
        return orZero(number);
    }

    ThreadsResponse threads() {
        boolean areSeveral = targets.all().size() > 1;
        ThreadsResponse response = new ThreadsResponse();
        response.setThreads(targets
                .each(jvm -> jvm.requests().threads().stream()
                        .map(it -> thread(it.id(), it.name() + (areSeveral ? " (JVM " + jvm.pid() + ")" : "")))
                        .toList())
                .stream()
                .flatMap(List::stream)
                .toArray(org.eclipse.lsp4j.debug.Thread[]::new));
        return response;
    }

    private static org.eclipse.lsp4j.debug.Thread thread(int id, String name) {
        org.eclipse.lsp4j.debug.Thread thread = new org.eclipse.lsp4j.debug.Thread();
        thread.setId(id);
        thread.setName(name);
        return thread;
    }

    StackTraceResponse stackTrace(StackTraceArguments request) {
        Requests.Stack stack = targets.of(request.getThreadId())
                .stack(request.getThreadId(), count(request.getStartFrame()), count(request.getLevels()));
        StackTraceResponse response = new StackTraceResponse();
        response.setStackFrames(
                stack.frames().stream().map(this::frame).toArray(org.eclipse.lsp4j.debug.StackFrame[]::new));
        response.setTotalFrames(stack.total());
        return response;
    }

    private org.eclipse.lsp4j.debug.StackFrame frame(Requests.StackEntry entry) {
        org.eclipse.lsp4j.debug.StackFrame frame = new org.eclipse.lsp4j.debug.StackFrame();
        frame.setId(entry.id());
        frame.setName(entry.name());
        frame.setCanRestart(entry.canRestart());
        frame.setPresentationHint(entry.isPlumbing() ? StackFramePresentationHint.SUBTLE : null);
        Requests.Origin origin = entry.source();
        if (origin != null) {
            Source source = new Source();
            source.setName(origin.name());
            source.setPath(origin.path() == null ? null : numbering.theirPath(origin.path()));
            source.setSourceReference(origin.handle() == 0 ? null : origin.handle());
            source.setOrigin(origin.remark());
            frame.setSource(source);
            frame.setLine(numbering.theirLine(entry.line()));
            frame.setColumn(numbering.firstColumn());
        }
        return frame;
    }

    ScopesResponse scopes(ScopesArguments request) {
        ScopesResponse response = new ScopesResponse();
        response.setScopes(targets.of(request.getFrameId()).scopes(request.getFrameId()).stream()
                .map(it -> {
                    Scope scope = new Scope();
                    scope.setName(it.name());
                    scope.setVariablesReference(it.children());
                    scope.setPresentationHint(it.name().equals("Locals") ? ScopePresentationHint.LOCALS : null);
                    return scope;
                })
                .toArray(Scope[]::new));
        return response;
    }

    VariablesResponse variables(VariablesArguments request) {
        Requests.Part part = request.getFilter() == null
                ? Requests.Part.ALL
                : request.getFilter() == VariablesArgumentsFilter.NAMED ? Requests.Part.NAMED : Requests.Part.NUMBERED;
        int parent = request.getVariablesReference();
        VariablesResponse response = new VariablesResponse();
        response.setVariables(
                targets.of(parent).children(parent, part, count(request.getStart()), count(request.getCount())).stream()
                        .map(it -> {
                            org.eclipse.lsp4j.debug.Variable variable = new org.eclipse.lsp4j.debug.Variable();
                            variable.setName(it.name());
                            variable.setValue(it.text());
                            variable.setType(it.type());
                            variable.setEvaluateName(it.path());
                            variable.setVariablesReference(it.children());
                            variable.setIndexedVariables(elements(it));
                            return variable;
                        })
                        .toArray(org.eclipse.lsp4j.debug.Variable[]::new));
        return response;
    }

    private static @Nullable Integer elements(Requests.Value value) {
        return value.elements() > 0 ? value.elements() : null;
    }

    SetVariableResponse setVariable(SetVariableArguments request) {
        Requests.Value value = targets.of(request.getVariablesReference())
                .assign(request.getVariablesReference(), request.getName(), request.getValue());
        SetVariableResponse response = new SetVariableResponse();
        response.setValue(value.text());
        response.setType(value.type());
        response.setVariablesReference(value.children());
        response.setIndexedVariables(elements(value));
        return response;
    }

    static Requests.Use use(EvaluateArguments request) {
        return switch (Objects.requireNonNullElse(request.getContext(), EvaluateArgumentsContext.REPL)) {
            case EvaluateArgumentsContext.REPL -> Requests.Use.CONSOLE;
            case EvaluateArgumentsContext.HOVER -> Requests.Use.HOVER;
            default -> Requests.Use.WATCH;
        };
    }

    EvaluateResponse evaluate(EvaluateArguments request) {
        int frame = orZero(request.getFrameId());
        EvaluateResponse response = new EvaluateResponse();
        try {
            Requests.Value value = targets.of(frame).evaluate(frame, request.getExpression(), use(request));
            response.setResult(value.text());
            response.setType(value.type());
            response.setVariablesReference(value.children());
            response.setIndexedVariables(elements(value));
        } catch (JvmLink.Gone asItAsked) {
            response.setResult(asItAsked.getMessage());
        }
        return response;
    }

    CompletionsResponse completions(CompletionsArguments request) {
        String text = request.getText();
        int lineStart = 0;
        for (int line = request.getLine() == null ? 1 : numbering.ourLine(request.getLine());
                line > 1 && text.indexOf('\n', lineStart) >= 0;
                line--) {
            lineStart = text.indexOf('\n', lineStart) + 1;
        }
        int cursor = Math.max(0, Math.min(text.length(), lineStart + request.getColumn() - numbering.firstColumn()));
        int frame = orZero(request.getFrameId());
        Completions offer = targets.of(frame).complete(frame, text.substring(0, cursor));
        CompletionsResponse response = new CompletionsResponse();
        response.setTargets(offer.candidates().stream()
                .map(it -> {
                    CompletionItem item = new CompletionItem();
                    item.setLabel(it.text());
                    item.setDetail(it.detail().isEmpty() ? null : it.detail());
                    item.setType(
                            it.detail().equals("command")
                                    ? CompletionItemType.KEYWORD
                                    : it.text().contains("(")
                                            ? CompletionItemType.METHOD
                                            : CompletionItemType.VARIABLE);
                    item.setStart(offer.start() + numbering.firstColumn());
                    item.setLength(cursor - offer.start());
                    return item;
                })
                .toArray(CompletionItem[]::new));
        return response;
    }

    ExceptionInfoResponse exceptionInfo(ExceptionInfoArguments request) {
        List<Requests.Failure> chain = targets.of(request.getThreadId()).exception(request.getThreadId());
        ExceptionInfoResponse response = new ExceptionInfoResponse();
        response.setExceptionId(chain.get(0).type());
        response.setDescription(chain.get(0).message());
        response.setBreakMode(chain.get(0).isUnhandled() ? ExceptionBreakMode.UNHANDLED : ExceptionBreakMode.ALWAYS);
        response.setDetails(details(chain));
        return response;
    }

    private static ExceptionDetails details(List<Requests.Failure> chain) {
        ExceptionDetails details = new ExceptionDetails();
        details.setFullTypeName(chain.get(0).type());
        details.setTypeName(chain.get(0).type().replaceFirst(".*\\.", ""));
        details.setMessage(chain.get(0).message());
        details.setStackTrace(chain.get(0).trace());
        details.setInnerException(
                chain.size() > 1 ? new ExceptionDetails[] {details(chain.subList(1, chain.size()))} : null);
        return details;
    }

    SourceResponse source(SourceArguments request) {
        int handle = request.getSource() == null || request.getSource().getSourceReference() == null
                ? request.getSourceReference()
                : request.getSource().getSourceReference();
        SourceResponse response = new SourceResponse();
        response.setContent(targets.of(handle).source(handle));
        response.setMimeType("text/x-java");
        return response;
    }
}
