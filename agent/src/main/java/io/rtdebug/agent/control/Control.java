package io.rtdebug.agent.control;

import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.instrument.LoadedClasses;
import io.rtdebug.agent.instrument.ProbeTable;
import io.rtdebug.agent.instrument.ProbeTransformer;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.agent.reload.Reloader;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.source.Sources;
import java.io.File;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The parts of the agent, wired together. Those that a run with no stop never needs are made on first use. */
public final class Control {
    public final Output output;
    public final Stops stops;
    public final LoadedClasses classes;
    public final BreakpointTable breakpoints;
    public final SiteInterest attention;
    final ProbeTable table = new ProbeTable();
    final BreakpointIndex index;
    final Policy policy;
    private final ProbeTransformer transformer;
    private final @Nullable File attachedJar;
    private volatile @Nullable Gates gates;
    private volatile @Nullable Traps traps;
    private volatile @Nullable Followers followers;

    /** @param attachedJar the agent's jar, if the program is already running */
    public Control(Instrumentation instrumentation, Options options, Debuggee debuggee, @Nullable File attachedJar) {
        this.attachedJar = attachedJar;
        output = new Output(options, debuggee);
        attention = new SiteInterest(this);
        stops = new Stops(output, options.stops());
        index = new BreakpointIndex(attention, output);
        policy = new Policy(options, index, output);
        transformer = new ProbeTransformer(table, policy);
        classes = new LoadedClasses(instrumentation, table, transformer);
        breakpoints = new BreakpointTable(this);
    }

    /** From here on, classes get probes and probes are heard. */
    public void start(Instrumentation instrumentation) {
        Dispatcher.install(this);
        instrumentation.addTransformer(transformer, true);
    }

    /** Whether the agent was loaded into a running program. */
    boolean isLate() {
        return attachedJar != null;
    }

    FramePositions positions() {
        return new FramePositions(classes, table, attachedJar);
    }

    synchronized Gates gates() {
        if (gates == null) {
            gates = new Gates(this);
        }
        return gates;
    }

    void refreshGates() {
        Gates linked = gates;
        if (linked != null) {
            linked.refresh();
        }
    }

    Traps traps() {
        Traps made = traps;
        return made != null ? made : makeTraps();
    }

    private synchronized Traps makeTraps() {
        if (traps == null) {
            traps = new Traps(this);
        }
        return traps;
    }

    public List<String> reload(@Nullable Path only) {
        return new Reloader(
                        classes, output.console().sources(), output.console().evaluator())
                .reload(only == null ? null : Sources.read(only)).stream()
                        .map(it -> new File(it.name()).getName())
                        .toList();
    }

    Followers followers() {
        Followers made = followers;
        return made != null ? made : makeFollowers();
    }

    private synchronized Followers makeFollowers() {
        if (followers == null) {
            followers = new Followers(new Stepper(this), new Watches(this), new Tracer(this));
        }
        return followers;
    }

    /** What follows the program from line to line. */
    record Followers(Stepper stepper, Watches watches, Tracer tracer) {}

    /** Retransforms the loaded classes of some kind. */
    public void reprobe(Predicate<Class<?>> which) {
        classes.retransform(classes.probeable().stream().filter(which).toList())
                .forEach(it -> output.notice("cannot change the probes of " + it));
    }

    /** The sites of a frame's method, in every version that the frame could be running. */
    List<Site> sitesOf(Frame frame) {
        return table.versions(frame.declaringClass()).stream()
                .flatMap(version -> version.sites(frame.methodName(), frame.methodDescriptor()).stream())
                .toList();
    }

    public <T> T traceLines(Callable<T> evaluation) throws Exception {
        return followers().tracer().during(evaluation);
    }
}
