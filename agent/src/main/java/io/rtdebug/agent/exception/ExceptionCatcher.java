package io.rtdebug.agent.exception;

import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.breakpoint.KindHandler;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.Throw;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.StackReader;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.model.Frame;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Holds the user's requests to stop at exceptions, and checks each exception that the agent sees against them.
 *
 * <p>A request is a {@code catch} command or a {@link CatchScope}. The agent sees an exception at a <i>trap</i>, which
 * is an inserted handler that rethrows the exception, or else in the exception's constructor. A {@link Route} is a
 * cached prediction of where an exception will be caught.
 */
public final class ExceptionCatcher implements ProbeListener, KindHandler {
    private final TrapProbes probes;
    private final CatchForecast forecast;
    private final Routes routes;
    private final RunningTests tests;
    private final StackReader stacks;
    private final LoadedClasses classes;
    private final Stops stops;
    private final LazyConsole console;
    private final List<Breakpoint> catches = new CopyOnWriteArrayList<>();
    private volatile boolean isPrepared;

    private final ThreadLocal<OfThread> threads = ThreadLocal.withInitial(OfThread::new);

    private static final class OfThread {
        /** The thread's open scopes, innermost first. */
        final Deque<CatchScope> scopes = new ArrayDeque<>(0);

        final SeenExceptions seen = new SeenExceptions();

        /**
         * The stack hash that {@link #wants} computed. The hash is saved for {@link #onThrow}, which runs deeper in the
         * stack and so would get a different hash.
         */
        @Nullable
        StackPrint print;

        /**
         * Whether failures are ignored, because the user has asked to rerun the thread's test, and the old call of the
         * test is merely running to its end.
         */
        boolean overlooksFailures;

        int floor() {
            return scopes.isEmpty() ? 0 : Math.max(scopes.element().floor(), 0);
        }
    }

    public ExceptionCatcher(
            TrapProbes probes,
            CatchForecast forecast,
            Routes routes,
            RunningTests tests,
            StackReader stacks,
            LoadedClasses classes,
            Stops stops,
            LazyConsole console) {
        this.probes = probes;
        this.forecast = forecast;
        this.routes = routes;
        this.tests = tests;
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
        prepare();
        probes.turnOnForProgram();
        catches.add(entry);
        return () -> catches.remove(entry);
    }

    /**
     * Begins the scope of a {@code pushWithRepl} or, if {@code levels} is negative, of a {@code withRepl} block.
     *
     * @param levels how many callers of the method that called {@code pushWithRepl} also lie within the scope
     * @return the token to pass to {@link #leaveScope}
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
            prepare();
            probes.turnOn(user);
        }
        threads.get().scopes.push(scope);
        return scope;
    }

    /**
     * Ends a scope.
     *
     * @param scope the token of the scope, or null for the scope of the latest {@code pushWithRepl}
     */
    public void leaveScope(@Nullable Object scope) {
        for (Iterator<CatchScope> next = threads.get().scopes.iterator(); next.hasNext(); ) {
            CatchScope open = next.next();
            if (scope == null ? open.pushed() : open == scope) {
                next.remove();
                return;
            }
        }
    }

    /** Sets whether this thread's failures are ignored, as they are when its test is about to be run again. */
    void overlookFailures(boolean overlooks) {
        threads.get().overlooksFailures = overlooks;
    }

    /** Prevents a stop for an exception that the user has thrown from the console. */
    void passOver(Throwable thrown, CallStack stack) {
        SeenExceptions seen = threads.get().seen;
        seen.begin(thrown, null, stack.heightOf(stack.frames().get(0)), stack);
        seen.noteStop(thrown);
    }

    /**
     * Loads and initialises the classes that {@link #wants} needs. This is done in advance because {@code wants} may be
     * called with almost no stack left.
     */
    private void prepare() {
        if (!isPrepared) {
            Throwable sample = new Throwable();
            Route route = new Route(
                    Routes.key(StackPrint.of(sample), sample, threads.get().floor()), new int[0], false, null);
            new Passage(sample, route, null).passes(sample, new Routes.Trap(0, 0, ThrowSite.CALLS, false));
            ThrowHandler.isInstance(sample, "");
            isPrepared = true;
        }
    }

    // This is the fast path that rejects most exceptions. It rejects an exception whose cached route ends in a handler,
    // and an exception that an earlier trap has already examined and that is still on its predicted route.
    @Override
    public boolean wants(Throwable thrown, Throw.Moment moment, int site) {
        if (!isPrepared || !stops.areOn()) {
            return false;
        }
        OfThread thread = threads.get();
        thread.print = null;
        Routes.Trap trap = moment == Throw.Moment.TRAPPED ? routes.knownTrap(site) : null;
        if (trap != null && passes(thrown, trap, thread)) {
            return false;
        }

        boolean isNamed = isNamed(thrown);
        if (!isNamed && !watchesEscapes(thread)) {
            return false;
        }
        if (moment != Throw.Moment.CONSTRUCTED && trap == null) {
            return true;
        }

        StackPrint print = trap == null || trap.throwsWhatItMade() ? StackPrint.of(thrown) : null;
        print = print != null && print.depth() > 0 ? print : StackPrint.ofThisThread();
        long key = Routes.key(print, thrown, thread.floor());
        if (trap == null && routes.isKnownToBeTrapped(key)) {
            return false;
        }
        Route route = routes.known(key);
        if (isNamed || route == null || !route.isHandled()) {
            thread.print = print;
            return true;
        }
        if (trap != null) {
            letPass(thrown, route, thread);
        }
        return false;
    }

    private static boolean passes(Throwable thrown, Routes.Trap trap, OfThread thread) {
        Passage passage = thread.seen.passage;
        return passage != null && passage.passes(thrown, trap);
    }

    private static void letPass(Throwable thrown, Route route, OfThread thread) {
        thread.seen.forgetFlight(thrown);
        thread.seen.passage = new Passage(thrown, route, null);
    }

    private boolean isNamed(Throwable thrown) {
        for (Breakpoint entry : catches) {
            if (!ThrowHandler.isForEscapes(entry)
                    && ThrowHandler.isInstance(thrown, entry.spec.text())
                    && entry.isActive(stops)) {
                return true;
            }
        }
        return false;
    }

    private boolean watchesEscapes(OfThread thread) {
        if (thread.overlooksFailures) {
            return false;
        }
        for (Breakpoint entry : catches) {
            if (ThrowHandler.isForEscapes(entry) && entry.isActive(stops)) {
                return true;
            }
        }
        return !thread.scopes.isEmpty();
    }

    @Override
    public void onThrow(Throw event) {
        OfThread thread = threads.get();
        StackPrint print = thread.print;
        thread.print = null;
        Throwable thrown = event.exception();
        if (!stops.areOn() || !(isNamed(thrown) || watchesEscapes(thread))) {
            return;
        }

        RunningTest test = tests.current();
        PausedTime time = test == null ? new PausedTime() : test.pausedTime;
        time.setUndecided(true);
        try {
            judge(event, print, thread);
        } finally {
            time.setUndecided(false);
        }
    }

    private void judge(Throw event, @Nullable StackPrint print, OfThread thread) {
        Throwable thrown = event.exception();
        switch (event.moment()) {
            case TRAPPED -> atTrap(thrown, Objects.requireNonNull(event.trap()), print, thread);
            case CONSTRUCTED -> atConstruction(thrown, print, thread);
            case COLLECTED, REPORTED ->
                handler(thrown, thread).atReport(stacks.read(null, null), event.moment() == Throw.Moment.COLLECTED);
            case LEFT_BLOCK, LEFT_THREAD ->
                handler(thrown, thread)
                        .afterEscape(
                                event.moment() == Throw.Moment.LEFT_THREAD,
                                () -> stacks.readOnly().withFramesLeftBy(thrown, classes.all()));
        }
    }

    private void atConstruction(Throwable made, @Nullable StackPrint print, OfThread thread) {
        if (!routes.willBeTrapped(made, print, thread.floor())) {
            Route route = routes.find(made, print, thread.floor(), null);
            if (!route.isHandled() || isNamed(made)) {
                handler(made, thread).atConstruction(stacks.read(null, null));
                route.noteTaken();
            }
        }
    }

    private void atTrap(Throwable thrown, Hit hit, @Nullable StackPrint print, OfThread thread) {
        if (passes(thrown, routes.trap(hit.site().id()), thread)) {
            return;
        }

        Route route = routes.find(thrown, print, thread.floor(), hit);
        if (route.isHandled() && !isNamed(thrown)) {
            letPass(thrown, route, thread);
            return;
        }

        handler(thrown, thread).atTrap(hit, route.isHandled());
        thread.seen.passage = new Passage(thrown, route, thread.seen.flightOf(thrown));
        route.noteTaken();
    }

    private ThrowHandler handler(Throwable thrown, OfThread thread) {
        List<Breakpoint> active =
                catches.stream().filter(it -> it.isActive(stops)).toList();
        return new ThrowHandler(
                thrown, active, thread.scopes.peek(), thread.seen, tests, forecast, classes, stops, console);
    }
}
