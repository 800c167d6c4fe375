package io.rtdebug.console.plugin;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The console's interface for plugins, also available as {@code $repl} at the prompt. Only rtdebug implements it. */
public interface Repl {
    /**
     * Prints text, with control characters escaped. Any thread may call this method; the other methods are for the
     * paused thread only.
     */
    void println(String text);

    /** Runs a command or Java as if it were typed. If the line fails, reports the failure and returns false. */
    boolean execute(String line);

    /**
     * Returns the value of an expression in the selected frame.
     *
     * @throws RuntimeException if the expression does not compile, or throws; let the exception propagate, so that the
     *     console reports it
     */
    @Nullable
    Object evaluate(String expression);

    /** Returns the selected frame's variables that have a value, in order. */
    Map<String, @Nullable Object> locals();

    /** Returns a setting's value, as {@code set} shows it. */
    String setting(String key);

    void set(String key, String value);

    /** Loads the named plugin, unless it is already loaded. */
    void loadPlugin(String name);

    void addCommand(Command command);

    /** Adds a source of TAB completions for Java input. */
    void addCompleter(Completer completer);

    /** Adds a value printer, which is asked before the printers that were added earlier. */
    void addPrinter(ValuePrinter printer);

    /** Adds an evaluation wrapper, which runs around the wrappers that were added earlier. */
    void wrapEvaluation(EvaluationWrapper wrapper);
}
