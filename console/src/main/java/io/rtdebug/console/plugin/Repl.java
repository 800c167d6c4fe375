package io.rtdebug.console.plugin;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The console, as plugins get it and as {@code $repl} is at the prompt. Only rtdebug implements it. */
public interface Repl {
    /** Prints text, with control characters escaped. Any thread may call this; the rest is for the paused thread. */
    void println(String text);

    /** Runs a command or Java as if it were typed, and reports any failure; false if there was one. */
    boolean execute(String line);

    /**
     * The value of an expression in the selected frame.
     *
     * @throws RuntimeException if it does not compile, or throws; let it pass, for the console to report
     */
    @Nullable
    Object evaluate(String expression);

    /** The selected frame's variables that have a value, in order. */
    Map<String, @Nullable Object> locals();

    /** A setting, as {@code set} shows it. */
    String setting(String key);

    void set(String key, String value);

    /** Does nothing if the plugin is loaded already. */
    void loadPlugin(String name);

    void addCommand(Command command);

    /** Adds to what TAB offers for Java. */
    void addCompleter(Completer completer);

    /** A later printer is asked first. */
    void addPrinter(ValuePrinter printer);

    /** A later wrapper runs outside an earlier one. */
    void wrapEvaluation(EvaluationWrapper wrapper);
}
