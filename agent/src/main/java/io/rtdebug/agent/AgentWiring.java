package io.rtdebug.agent;

import io.rtdebug.agent.api.ApiCalls;
import io.rtdebug.agent.attach.Server;
import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.breakpoint.BreakpointBinder;
import io.rtdebug.agent.breakpoint.BreakpointHistory;
import io.rtdebug.agent.breakpoint.BreakpointIndex;
import io.rtdebug.agent.breakpoint.BreakpointInstaller;
import io.rtdebug.agent.breakpoint.BreakpointRunner;
import io.rtdebug.agent.breakpoint.BreakpointTable;
import io.rtdebug.agent.breakpoint.Gates;
import io.rtdebug.agent.breakpoint.JdkClasses;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.event.ProbeDispatcher;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.exception.CatchForecast;
import io.rtdebug.agent.exception.EarlyExits;
import io.rtdebug.agent.exception.ExceptionCatcher;
import io.rtdebug.agent.exception.Reruns;
import io.rtdebug.agent.exception.Routes;
import io.rtdebug.agent.exception.RunningTests;
import io.rtdebug.agent.exception.TestClocks;
import io.rtdebug.agent.exception.TestReports;
import io.rtdebug.agent.exception.TrapProbes;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.frame.StackReader;
import io.rtdebug.agent.output.Journal;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.pause.Holds;
import io.rtdebug.agent.pause.Pauses;
import io.rtdebug.agent.pause.UsersLines;
import io.rtdebug.agent.record.RecordKeeper;
import io.rtdebug.agent.reload.build.SourceNames;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.step.ExpressionSteps;
import io.rtdebug.agent.step.PendingWrites;
import io.rtdebug.agent.step.Skips;
import io.rtdebug.agent.step.StepProbes;
import io.rtdebug.agent.step.Stepper;
import io.rtdebug.agent.step.Tracer;
import io.rtdebug.agent.step.Watches;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.agent.transform.ProbeTransformer;
import io.rtdebug.agent.transform.Rejections;
import io.rtdebug.agent.weave.MarkSwitch;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.render.LazyValues;
import io.rtdebug.console.terminal.Terminal;
import java.io.File;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Creates the agent's parts, and passes each part its dependencies. Only the parts that insert probes (calls to the
 * debugger) into classes are created at start-up. The other features are created when the first probe reports, or when
 * the console is first used.
 */
final class AgentWiring implements Supplier<Bridge> {
    private final File jar;
    private final boolean late;
    private final boolean mayStop;
    private final long recordLimit;
    private final @Nullable Journal journal;
    private final long startTime = System.currentTimeMillis();
    private final ProbeTable table = new ProbeTable(new LazyNames());
    private final SiteInterest interest;
    private final LazyConsole console;
    private final Output output;
    private final ProbePolicy policy;
    private final ProbeTransformer transformer;
    private final LoadedClasses classes;
    private final BreakpointIndex index;
    private final List<BreakpointSpec> applied = new ArrayList<>();
    private @Nullable EntryPoints entryPoints;

    /**
     * The objects through which requests enter the agent: from probes, the console, a client's socket and {@code java
     * -jar}.
     */
    private record EntryPoints(Bridge bridge, Debuggee debuggee, Server server, Stops stops, Pauses pauses) {}

    /**
     * How the agent was started in this JVM.
     *
     * @param late whether the program is already running
     * @param inBuildTool whether the JVM is a build tool's, in which case the agent does not register its class file
     *     transformer, because a separate filter passes just the user's classes to that transformer
     * @param terminal opens the terminal, in place of the one that the options name
     * @param journal the event log of the {@code rtdebug run} that started this JVM, or null if none did
     */
    record Arrival(
            boolean late,
            boolean inBuildTool,
            @Nullable Supplier<Terminal> terminal,
            @Nullable Journal journal) {}

    AgentWiring(Instrumentation instrumentation, Options options, File jar, Arrival arrival) {
        this.jar = jar;
        late = arrival.late();
        mayStop = options.stops();
        recordLimit = options.recordLimit();
        journal = arrival.journal();
        interest = new SiteInterest(new MarkSwitch(instrumentation));
        // This is an anonymous class because it runs during premain, where a lambda would slow down start-up.
        console = new LazyConsole(
                options,
                new Supplier<>() {
                    @Override
                    public Debuggee get() {
                        return entryPoints().debuggee();
                    }
                },
                arrival.terminal());
        output = new Output(options, console);
        policy = new ProbePolicy(options.included(), options.excluded(), output);
        transformer = new ProbeTransformer(table, policy, jar);
        classes = new LoadedClasses(instrumentation, table, transformer, output, arrival.inBuildTool());
        index = new BreakpointIndex(interest, new BreakpointBinder(console, output), output, journal);
        policy.add(index);
        Bridge.install(this);
        if (!arrival.inBuildTool()) {
            instrumentation.addTransformer(transformer, true);
        }
        if (journal != null) {
            classes.installHooks();
        }

        if (late || options.listens() || !options.breakpoints().isEmpty()) {
            policy.expectStops();
        }
        if (late) {
            if (classes.loaded().stream()
                    .anyMatch(it -> ClassOrigins.internalName(it).startsWith(LazyValues.PACKAGE))) {
                LazyValues.noteInUse();
            }
            classes.probeWhenNeeded(type -> ClassOrigins.isOwn(type.getProtectionDomain())
                    || policy.isIncluded(ClassOrigins.internalName(type)));
        }
    }

    @Override
    public Bridge get() {
        return entryPoints().bridge();
    }

    ClassFileTransformer transformer() {
        return transformer;
    }

    private synchronized EntryPoints entryPoints() {
        if (entryPoints == null) {
            entryPoints = new Features().wire();
        }
        return entryPoints;
    }

    /**
     * Recovers the names of locals for classes compiled without {@code -g}. The code that does so is not loaded until
     * names are first needed.
     */
    private final class LazyNames implements ProbedClass.NameSource {
        private @Nullable SourceNames names;

        private synchronized SourceNames names() {
            if (names == null) {
                names = new SourceNames(classes);
            }
            return names;
        }

        @Override
        public byte @Nullable [] compileWithNames(ProbedClass type, int version) {
            byte[] twin = names().compile(type, version, console.get().sources());
            if (twin != null) {
                // The evaluator's cached copy of the class lacks the names, so discard the cache.
                console.get().evaluator().forgetClasses();
            }
            return twin;
        }
    }

    /**
     * Creates the features that are not needed at start-up, such as stepping. This is a separate class because the JVM
     * loads some of the features' classes when it verifies this code, and that should not happen at start-up.
     */
    private final class Features {
        EntryPoints wire() {
            FramePositions positions = new FramePositions(classes, table, late ? jar : null);
            PendingWrites writes = new PendingWrites(interest, table, output);
            StackReader stacks = new StackReader(positions, writes::ofCurrentThread);
            ProbeDispatcher dispatcher = new ProbeDispatcher(table, interest, stacks, output);
            Stops stops = new Stops(console, interest, mayStop);

            BreakpointHistory history = new BreakpointHistory(index, classes, table);
            Gates gates = new Gates(table, index, interest, stops);
            interest.onChange(gates::refresh);
            BreakpointTable breakpoints = new BreakpointTable(
                    index, history, gates, new BreakpointInstaller(index, classes, policy, output, late), stops);
            Tracer tracer = new Tracer(interest, policy, classes, console, output);
            Watches watches = new Watches(interest, table, breakpoints, stops, console, output);
            Skips skips = new Skips();
            StepProbes stepProbes = new StepProbes(classes, policy, positions, skips);
            Stepper stepper = new Stepper(interest, table, stepProbes, skips, stops, console, output);
            ExpressionSteps expressions = new ExpressionSteps(interest, stepProbes, skips, stepper);
            UsersLines usersLines = new UsersLines(interest, classes, policy, table);
            Pauses pauses = new Pauses(usersLines, stops, output);
            Holds holds = new Holds(usersLines, pauses, stops, console);
            CatchForecast forecast = new CatchForecast(table);
            RunningTests tests = new RunningTests();
            TestClocks clocks = new TestClocks(tests);
            ExceptionCatcher catcher = new ExceptionCatcher(
                    new TrapProbes(policy, classes, table),
                    forecast,
                    new Routes(forecast, stacks, table, tests),
                    tests,
                    stacks,
                    classes,
                    stops,
                    console);
            EarlyExits exits = new EarlyExits(forecast, table, classes, catcher);
            ApiCalls api = new ApiCalls(dispatcher, stacks, positions, stops, console);
            RecordKeeper record = new RecordKeeper(policy, classes, table, history, console, skips::skips, recordLimit);
            Reruns reruns = new Reruns(exits, catcher, tests, clocks, record, dispatcher, interest, table);

            breakpoints.handle(BreakpointSpec.Kind.TRACE, tracer);
            breakpoints.handle(BreakpointSpec.Kind.WATCH, watches);
            breakpoints.handle(BreakpointSpec.Kind.CATCH, catcher);
            stops.add(clocks);
            stops.add(stepper);
            stops.add(expressions);
            stops.add(breakpoints);
            stops.add(pauses);
            stops.add(holds);
            stops.add(record);

            // Register each feature that listens to probes here. Listeners receive each event in this order.

            dispatcher.add(writes);
            dispatcher.add(api);
            dispatcher.add(catcher);
            dispatcher.add(reruns);
            dispatcher.add(tracer);
            dispatcher.add(new BreakpointRunner(index, breakpoints, gates, stops, console, output));
            dispatcher.add(watches);
            dispatcher.add(stepper);
            dispatcher.add(expressions);
            dispatcher.add(holds);
            dispatcher.add(pauses);
            dispatcher.add(stops);

            return new EntryPoints(
                    new AgentBridge(
                            dispatcher,
                            gates,
                            api,
                            catcher,
                            reruns,
                            new TestReports(tests, dispatcher, stops, journal),
                            new Rejections(table, output, journal),
                            clocks,
                            record),
                    new AgentDebuggee(
                            breakpoints,
                            stepper,
                            skips,
                            expressions,
                            new AgentThreads(pauses, holds, positions),
                            record,
                            tracer,
                            exits,
                            reruns,
                            stops,
                            interest,
                            classes,
                            console,
                            output,
                            jar,
                            startTime),
                    new Server(breakpoints, stops, console, output),
                    stops,
                    pauses);
        }
    }

    /**
     * Applies the breakpoints and recordings that the options ask for. This is called again if the agent is loaded into
     * the same JVM a second time, and then skips the breakpoints that it has already added.
     */
    void apply(Options options) {
        if (late) {
            classes.completeMarks();
        }
        for (String notice : options.notices()) {
            output.notice(notice);
        }
        List<BreakpointSpec> earlier = new ArrayList<>(applied);
        for (BreakpointSpec spec : options.breakpoints()) {
            if (!earlier.remove(spec)) {
                applied.add(spec);
                add(spec);
            }
        }
        for (String recorded : options.recorded()) {
            try {
                entryPoints().debuggee().recorder().start(recorded);
            } catch (Refusal refusal) {
                output.error(refusal.getMessage());
            }
        }
        for (int number : options.disabled()) {
            entryPoints().debuggee().breakpoints().setEnabled(number, false);
        }
    }

    private void add(BreakpointSpec spec) {
        try {
            if (late || spec.location() instanceof Location.Anywhere || JdkClasses.named(spec.location()) != null) {
                entryPoints().debuggee().breakpoints().add(spec, null);
            } else {
                index.addBeforeMain(spec);
            }
        } catch (Refusal refusal) {
            output.error(refusal.getMessage());
        }
    }

    /**
     * Starts accepting clients such as {@code rtdebug attach}, on a socket under rtdebug's {@code home} folder or else
     * in the temporary folder. {@code stopsWait} says whether a stopped thread waits for a client; if so, stops are
     * turned off when no socket can be opened. See {@link Server#listenUnder}.
     */
    void listen(@Nullable Path home, boolean stopsWait) {
        entryPoints().server().listenUnder(home, stopsWait);
    }

    /**
     * Connects through the given socket to the editor that launched this JVM, and returns once the editor has set its
     * breakpoints. See {@link Server#joinEditor}.
     */
    void joinEditor(Path socket) {
        entryPoints().server().joinEditor(socket);
    }

    /**
     * Pauses any one of the program's threads, or opens a prompt anyway if no thread can stop. See
     * {@link Pauses#pauseOrPrompt}.
     */
    void pause() {
        entryPoints().pauses().pauseOrPrompt();
    }

    /** Opens the console when there is no program to debug. */
    void prompt() {
        entryPoints().stops().prompt(List.of());
    }
}
