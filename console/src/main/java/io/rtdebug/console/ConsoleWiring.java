package io.rtdebug.console;

import io.rtdebug.console.command.BreakpointCommands;
import io.rtdebug.console.command.BrowsingPlugin;
import io.rtdebug.console.command.ConsoleCommands;
import io.rtdebug.console.command.FlowCommands;
import io.rtdebug.console.command.HelpCommands;
import io.rtdebug.console.command.JavaCommands;
import io.rtdebug.console.command.LocationCompleter;
import io.rtdebug.console.command.MendCommands;
import io.rtdebug.console.command.PastCommands;
import io.rtdebug.console.command.ScriptingPlugin;
import io.rtdebug.console.command.SourceCommands;
import io.rtdebug.console.command.StackCommands;
import io.rtdebug.console.command.SteppingCommands;
import io.rtdebug.console.command.ThreadCommands;
import io.rtdebug.console.command.TimingPlugin;
import io.rtdebug.console.command.ValueCommands;
import io.rtdebug.console.command.WatchCommands;
import io.rtdebug.console.complete.ClassIndex;
import io.rtdebug.console.editor.EditorParts;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.operation.BreakpointOperations;
import io.rtdebug.console.operation.ClassBrowser;
import io.rtdebug.console.operation.ClassResolver;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.operation.FlowOperations;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.operation.MendOperations;
import io.rtdebug.console.operation.PastOperations;
import io.rtdebug.console.operation.ThreadOperations;
import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.print.PastView;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.Settings;
import io.rtdebug.console.print.SourceView;
import io.rtdebug.console.print.StopBanner;
import io.rtdebug.console.repl.CommandTable;
import io.rtdebug.console.repl.History;
import io.rtdebug.console.repl.InputClassifier;
import io.rtdebug.console.repl.Interpreter;
import io.rtdebug.console.repl.LineCompleter;
import io.rtdebug.console.repl.Plugins;
import io.rtdebug.console.repl.ReadLoop;
import io.rtdebug.console.repl.Scripts;
import io.rtdebug.console.repl.Shortcuts;
import io.rtdebug.console.source.Sources;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Constructs one user's console (the commands, the operations that the commands call, and the loop that reads input),
 * and passes each object its dependencies.
 */
final class ConsoleWiring {
    private final Debuggee debuggee;
    private final Evaluator evaluator;
    private final Sources sources;
    private final Settings settings;
    private final Printer out;

    ConsoleWiring(Debuggee debuggee, Evaluator evaluator, Sources sources, Settings settings, Printer out) {
        this.debuggee = debuggee;
        this.evaluator = evaluator;
        this.sources = sources;
        this.settings = settings;
        this.out = out;
    }

    /** @param table an empty command table, which this method fills */
    EditorParts wire(CommandTable table, @Nullable Path home, String profile, Map<String, String> carriedSettings) {
        CurrentStop current = new CurrentStop();
        ClassIndex classIndex = new ClassIndex(debuggee.classes());
        JavaOperations java = new JavaOperations(debuggee, evaluator, current, classIndex);
        ClassResolver classes = new ClassResolver(java, debuggee.classes(), classIndex, sources);
        BreakpointOperations breakpoints =
                new BreakpointOperations(debuggee.breakpoints(), current, sources, java, classes);
        FlowOperations flow = new FlowOperations(debuggee, current, breakpoints);
        MendOperations mend = new MendOperations(debuggee, evaluator, current);
        ClassBrowser browser = new ClassBrowser(debuggee.classes(), current, java, classes);

        SourceView view = new SourceView(sources, settings, out);
        StopBanner banner = new StopBanner(breakpoints, java, evaluator.cancellation(), view, out);
        PastOperations past = new PastOperations(debuggee, evaluator, current);
        PastView pastView = new PastView(current, banner, view, out);

        Scripts scripts = new Scripts();
        Shortcuts shortcuts = new Shortcuts();
        History history = new History(home, out);
        InputClassifier classifier = new InputClassifier(table, shortcuts.aliases(), java);
        Interpreter interpreter = new Interpreter(classifier, java, evaluator.cancellation(), scripts, settings, out);
        LineCompleter completer = new LineCompleter(classifier, java::complete);
        Plugins plugins = new Plugins(table, interpreter, completer, java, settings, out);

        LocationCompleter locations = new LocationCompleter(classes, java);
        table.addAll("Going on", new FlowCommands(flow, past, pastView, current, locations).commands());
        table.addAll("Going on", new SteppingCommands(flow, past, pastView, java, current, out).commands());
        table.addAll("Going back", new PastCommands(past, java, locations, pastView, out).commands());
        table.addAll("Values", new ValueCommands(java, current, out).commands());
        table.addAll("Java", new JavaCommands(java, out).commands());
        table.addAll("Breakpoints", new BreakpointCommands(breakpoints, current, locations, out).commands());
        table.addAll("Breakpoints", new WatchCommands(breakpoints, java, locations, banner, out).commands());
        table.addAll(
                "Mending", new MendCommands(mend, breakpoints, classes, java, locations, settings, out).commands());
        ThreadOperations threads = new ThreadOperations(debuggee, current);
        table.addAll("Frames and threads", new StackCommands(current, threads, view, out).commands());
        table.addAll("Frames and threads", new ThreadCommands(threads, current, out).commands());
        table.addAll("Source", new SourceCommands(view, classes, locations, out).commands());
        table.addAll("The console", new HelpCommands(table, completer, out).commands());
        table.addAll("The console", new ConsoleCommands(history, settings, plugins, out).commands());
        List<Plugin> builtIn = List.of(
                new ScriptingPlugin(scripts, shortcuts, history, out),
                new BrowsingPlugin(browser, classes, java, current, out),
                new TimingPlugin());
        plugins.start(builtIn, home, profile);
        carriedSettings.forEach(plugins::set);

        ReadLoop loop = new ReadLoop(current, interpreter, completer, scripts, shortcuts, history, banner, out);
        return new EditorParts(
                debuggee, sources, evaluator.cancellation(), current, java, flow, past, mend, threads, loop, out);
    }
}
