package io.rtdebug.agent.exception;

import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.breakpoint.KindHandler;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.Throw;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.StackReader;
import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.agent.instrument.LoadedClasses;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.model.Frame;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Keeps what the user has asked of exceptions, and has each one that a probe sees judged against that. */
public final class ExceptionCatcher implements ProbeListener, KindHandler {
    private final TrapProbes probes;
    private final CatchForecast forecast;
    private final StackReader stacks;
    private final LoadedClasses classes;
    private final Stops stops;
    private final LazyConsole console;
    private final List<Breakpoint> catches = new CopyOnWriteArrayList<>();

    /** Innermost first. */
    private final ThreadLocal<Deque<CatchScope>> scopes = ThreadLocal.withInitial(() -> new ArrayDeque<>(0));

    private final ThreadLocal<SeenExceptions> seen = ThreadLocal.withInitial(SeenExceptions::new);

    public ExceptionCatcher(
            TrapProbes probes,
            CatchForecast forecast,
            StackReader stacks,
            LoadedClasses classes,
            Stops stops,
            LazyConsole console) {
        this.probes = probes;
        this.forecast = forecast;
        this.stacks = stacks;
        this.classes = classes;
        this.stops = stops;
        this.console = console;
    }

    @Override
    public @Nullable Runnable add(Breakpoint entry, @Nullable Frame frame) {
        if (!stops.areOn()) {
            return null;
        }
        probes.turnOnForProgram();
        catches.add(entry);
        return () -> catches.remove(entry);
    }

    /**
     * Begins a {@code pushWithRepl}, or for negative levels a {@code withRepl} block.
     *
     * @return what {@link #leaveScope} takes
     */
    public Object enterScope(int levels) {
        Class<?> caller = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(stack -> stack.<Class<?>>map(StackWalker.StackFrame::getDeclaringClass)
                        .filter(it -> !ClassOrigins.isDebugger(it) && !ClassOrigins.isJdk(it))
                        .findFirst())
                .orElse(null);
        int floor = levels < 0 ? CallStack.height() : CallStack.height() - levels - 1;
        return enter(new CatchScope(floor, levels >= 0, false), caller);
    }

    /** As {@link #enterScope}, for a test under {@code @DebugOnFailure}. */
    public Object enterTest(Class<?> testClass) {
        return enter(new CatchScope(0, false, true), testClass);
    }

    private CatchScope enter(CatchScope scope, @Nullable Class<?> user) {
        if (stops.areOn()) {
            probes.turnOn(user);
        }
        scopes.get().push(scope);
        return scope;
    }

    /** @param scope null for the latest that was pushed */
    public void leaveScope(@Nullable Object scope) {
        for (Iterator<CatchScope> next = scopes.get().iterator(); next.hasNext(); ) {
            CatchScope open = next.next();
            if (scope == null ? open.pushed() : open == scope) {
                next.remove();
                return;
            }
        }
    }

    /** Keeps an exception that the user throws from being a stop itself. */
    void passOver(Throwable thrown, CallStack stack) {
        seen.get().begin(thrown, null, stack);
        seen.get().noteStop(thrown);
    }

    @Override
    public boolean wants(Throwable thrown) {
        return stops.areOn() && (!catches.isEmpty() || !scopes.get().isEmpty());
    }

    @Override
    public void onThrow(Throw event) {
        List<Breakpoint> active =
                catches.stream().filter(it -> it.isActive(stops)).toList();
        ThrowHandler handler =
                new ThrowHandler(event.exception(), active, scopes.get().peek(), seen.get(), forecast, stops, console);
        switch (event.moment()) {
            case TRAPPED -> handler.atTrap(Objects.requireNonNull(event.trap()));
            case CONSTRUCTED -> handler.atConstruction(stacks.read(null, null));
            case LEFT_BLOCK, LEFT_THREAD ->
                handler.afterEscape(
                        event.moment() == Throw.Moment.LEFT_THREAD,
                        () -> stacks.readOnly().withFramesLeftBy(event.exception(), classes.all()));
        }
    }
}
