package io.rtdebug.console.command;

import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Spelling;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.EvaluationWrapper;
import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.plugin.Profile;
import io.rtdebug.console.plugin.Repl;
import io.rtdebug.console.plugin.ValuePrinter;
import io.rtdebug.console.render.Exceptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Loads plugins, keeps what they add, and is the console that they are given. */
final class Plugins implements Repl {
    final List<Completer> completers = new ArrayList<>();
    final List<EvaluationWrapper> wrappers = new ArrayList<>();
    private final List<ValuePrinter> printers;
    private final Context context;
    private final Predicate<String> interpreter;
    private final Map<String, Plugin> available = new LinkedHashMap<>();
    private final Set<String> loaded = new LinkedHashSet<>();
    private String group = "Added";
    /** Takes back what the plugin that is being installed has added. */
    private List<Runnable> undo = new ArrayList<>();

    /** Carries what a user's Java threw through a plugin's code. */
    static final class Escaped extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final Thrown thrown;

        Escaped(Thrown thrown) {
            super(thrown.exception());
            this.thrown = thrown;
        }
    }

    Plugins(Context context, Predicate<String> interpreter) {
        this.context = context;
        this.printers = context.out.printers();
        this.interpreter = interpreter;
        Stream.of(new ScriptingPlugin(context), new BrowsingPlugin(context), new TimingPlugin())
                .forEach(it -> available.put(it.name(), it));
    }

    /** Finds the plugins, and applies a profile. What is broken is reported and skipped. */
    void start(Path home, String profileName) {
        Consumer<String> report = problem -> context.out.line("rtdebug: " + problem);
        PluginFinder finder = new PluginFinder(home, report);
        for (Plugin plugin : finder.plugins()) {
            if (available.putIfAbsent(plugin.name(), plugin) != null) {
                report.accept("skipped " + plugin.getClass().getName() + ": there is a plugin '" + plugin.name()
                        + "' already");
            }
        }
        List<String> standard = new ArrayList<>();
        available
                .values()
                .forEach(it ->
                        attempt(report, () -> standard.addAll(it.isStandard() ? List.of(it.name()) : List.of())));
        attempt(report, () -> {
            Profile profile = finder.profile(profileName);
            profile.plugins(List.copyOf(standard)).forEach(name -> attempt(report, () -> loadPlugin(name)));
            profile.settings().forEach((key, value) -> attempt(report, () -> set(key, value)));
        });
    }

    private static void attempt(Consumer<String> report, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException | LinkageError e) {
            report.accept(
                    e instanceof Refusal
                            ? e.getMessage()
                            : "skipped a broken plugin or profile: " + Exceptions.describe(e));
        }
    }

    Set<String> names() {
        return available.keySet();
    }

    void list() {
        available.forEach((name, plugin) -> println(String.format(
                "%-12s %-11s %s", name, loaded.contains(name) ? "loaded" : "available", plugin.summary())));
    }

    @Override
    public void loadPlugin(String name) {
        Plugin plugin = available.get(name);
        if (plugin == null) {
            throw new Refusal("there is no plugin '" + name + "'; did you mean '" + Spelling.nearest(name, names())
                    + "'? 'plugin' lists them");
        }
        if (loaded.add(name)) {
            install(plugin, name.isEmpty() ? name : name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1));
        }
    }

    private void install(Plugin plugin, String title) {
        String outerGroup = group;
        List<Runnable> outerUndo = undo;
        group = title;
        undo = new ArrayList<>();
        try {
            plugin.install(this);
        } catch (RuntimeException | Error e) {
            undo.forEach(Runnable::run);
            loaded.remove(plugin.name());
            throw new Refusal("skipped the broken plugin '" + plugin.name() + "': "
                    + (e instanceof Refusal ? e.getMessage() : Exceptions.describe(e)));
        } finally {
            group = outerGroup;
            undo = outerUndo;
        }
    }

    @Override
    public void addCommand(Command command) {
        context.table.add(group, command);
        undo.add(() -> context.table.remove(command));
    }

    @Override
    public void addCompleter(Completer completer) {
        add(completers, completer);
    }

    @Override
    public void addPrinter(ValuePrinter printer) {
        add(printers, printer);
    }

    @Override
    public void wrapEvaluation(EvaluationWrapper wrapper) {
        add(wrappers, wrapper);
    }

    private <T> void add(List<T> list, T addition) {
        list.add(0, Objects.requireNonNull(addition));
        undo.add(() -> list.remove(addition));
    }

    @Override
    public void println(String text) {
        context.out.line(text);
    }

    @Override
    public boolean execute(String line) {
        return interpreter.test(line);
    }

    @Override
    public @Nullable Object evaluate(String expression) {
        try {
            return context.evaluator.value(expression, context.frame());
        } catch (Thrown thrown) {
            throw new Escaped(thrown);
        }
    }

    @Override
    public Map<String, @Nullable Object> locals() {
        Map<String, @Nullable Object> locals = new LinkedHashMap<>();
        context.evaluator.place(context.frame()).locals().values().stream()
                .filter(Variable::isAvailable)
                .forEach(it -> locals.put(it.name(), it.value()));
        return locals;
    }

    @Override
    public String setting(String key) {
        return context.settings.text(Settings.key(key));
    }

    @Override
    public void set(String key, String value) {
        context.settings.set(Settings.key(key), value);
        context.debuggee.promptAtExit(context.settings.isOn(Settings.Key.INHIBIT_EXIT));
    }

    @Override
    public String toString() {
        return "the rtdebug console";
    }
}
