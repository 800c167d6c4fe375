package io.rtdebug.console.repl;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Spelling;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.EvaluationWrapper;
import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.plugin.Profile;
import io.rtdebug.console.plugin.Repl;
import io.rtdebug.console.plugin.ValuePrinter;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.Settings;
import io.rtdebug.console.render.Exceptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Loads plugins and registers what they add, such as commands and completers. This class also implements {@link Repl},
 * the view of the console that plugins get.
 */
public final class Plugins implements Repl {
    private final CommandTable table;
    private final Interpreter interpreter;
    private final LineCompleter lineCompleter;
    private final JavaOperations java;
    private final Settings settings;
    private final Printer out;
    private final Map<String, Plugin> available = new LinkedHashMap<>();
    private final Set<String> loaded = new LinkedHashSet<>();
    private String group = "Added";
    /**
     * The actions that remove what the plugin now being installed has added. They are run if the installation fails.
     */
    private List<Runnable> undo = new ArrayList<>();

    /** An unchecked wrapper that carries an exception from the user's Java through a plugin's code. */
    static final class Escaped extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final Thrown thrown;

        Escaped(Thrown thrown) {
            super(thrown.exception());
            this.thrown = thrown;
        }
    }

    public Plugins(
            CommandTable table,
            Interpreter interpreter,
            LineCompleter lineCompleter,
            JavaOperations java,
            Settings settings,
            Printer out) {
        this.table = table;
        this.interpreter = interpreter;
        this.lineCompleter = lineCompleter;
        this.java = java;
        this.settings = settings;
        this.out = out;
    }

    /**
     * Finds the plugins, and applies the named profile. A profile chooses which plugins to load and which settings to
     * change. A broken plugin or profile is reported and skipped.
     */
    public void start(List<Plugin> builtIn, @Nullable Path home, String profileName) {
        java.declared().declare("$repl", JavaType.named(Repl.class.getName().replace('.', '/')), this);
        builtIn.forEach(it -> available.put(it.name(), it));
        Consumer<String> report = problem -> out.line("rtdebug: " + problem);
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

    public Set<String> names() {
        return available.keySet();
    }

    /** Returns all plugins that were found, whether they are loaded or not. */
    public Collection<Plugin> available() {
        return available.values();
    }

    public boolean isLoaded(Plugin plugin) {
        return loaded.contains(plugin.name());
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
        table.add(group, command);
        undo.add(() -> table.remove(command));
    }

    @Override
    public void addCompleter(Completer completer) {
        add(lineCompleter.ofPlugins, completer);
    }

    @Override
    public void addPrinter(ValuePrinter printer) {
        add(out.printers(), printer);
    }

    @Override
    public void wrapEvaluation(EvaluationWrapper wrapper) {
        add(interpreter.wrappers, wrapper);
    }

    private <T> void add(List<T> list, T addition) {
        list.add(0, Objects.requireNonNull(addition));
        undo.add(() -> list.remove(addition));
    }

    @Override
    public void println(String text) {
        out.line(text);
    }

    @Override
    public boolean execute(String line) {
        return interpreter.execute(line, false);
    }

    @Override
    public @Nullable Object evaluate(String expression) {
        try {
            return java.value(expression);
        } catch (Thrown thrown) {
            throw new Escaped(thrown);
        }
    }

    @Override
    public Map<String, @Nullable Object> locals() {
        Map<String, @Nullable Object> locals = new LinkedHashMap<>();
        java.locals().stream().filter(Variable::isAvailable).forEach(it -> locals.put(it.name(), it.value()));
        return locals;
    }

    @Override
    public String setting(String key) {
        return settings.text(Settings.key(key));
    }

    @Override
    public void set(String key, String value) {
        settings.set(Settings.key(key), value);
    }

    @Override
    public String toString() {
        return "the rtdebug console";
    }
}
