package io.rtdebug.console.plugin;

import java.util.List;
import java.util.function.Consumer;

/** A console command: its action, and the data from which {@code help} and TAB completion are built. Immutable. */
public final class Command {
    private final String name;
    private final String arguments;
    private final String summary;
    private final Action action;
    private List<String> shortNames = List.of();
    private String details = "";
    private String example = "";
    private Completer completer = text -> Completions.NONE;
    private boolean repeats;

    /** What a command does. It runs on the paused thread. */
    @FunctionalInterface
    public interface Action {
        /**
         * Runs the command.
         *
         * @param arguments the rest of the line, trimmed
         * @throws Exception if the command fails or rejects its arguments; the message of an
         *     {@code IllegalArgumentException} is shown after {@code error:}
         */
        void run(String arguments) throws Exception;
    }

    private Command(String name, String arguments, String summary, Action action) {
        this.name = name;
        this.arguments = arguments;
        this.summary = summary;
        this.action = action;
    }

    /**
     * Creates a command.
     *
     * @param name one word, of letters, digits and hyphens
     * @param arguments the syntax that {@code help} shows, such as {@code [LEVEL] [REGEX]}; if empty, the command
     *     refuses any arguments
     * @param summary a one-line description
     */
    public static Command of(String name, String arguments, String summary, Action action) {
        if (!name.matches("\\p{L}[\\p{L}\\d-]*")) {
            throw new IllegalArgumentException(
                    "'" + name + "' cannot be a command's name; use letters, digits and hyphens");
        }
        return new Command(name, arguments, summary, action);
    }

    private Command with(Consumer<Command> change) {
        Command copy = new Command(name, arguments, summary, action);
        copy.shortNames = shortNames;
        copy.details = details;
        copy.example = example;
        copy.completer = completer;
        copy.repeats = repeats;
        change.accept(copy);
        return copy;
    }

    public Command withShortNames(String... names) {
        return with(copy -> copy.shortNames = List.of(names));
    }

    /** Returns a copy with the text that {@code help NAME} shows after the summary. */
    public Command withDetails(String text) {
        return with(copy -> copy.details = text);
    }

    /** Returns a copy with an example of a line that a user could type. */
    public Command withExample(String line) {
        return with(copy -> copy.example = line);
    }

    /** Returns a copy with a TAB completer, which is given only the text after the command's name. */
    public Command withCompleter(Completer arguments) {
        return with(copy -> copy.completer = arguments);
    }

    /** Returns a copy that runs again when the user enters an empty line. */
    public Command repeating() {
        return with(copy -> copy.repeats = true);
    }

    public String name() {
        return name;
    }

    public String arguments() {
        return arguments;
    }

    public String summary() {
        return summary;
    }

    public Action action() {
        return action;
    }

    public List<String> shortNames() {
        return shortNames;
    }

    public String details() {
        return details;
    }

    public String example() {
        return example;
    }

    public Completer completer() {
        return completer;
    }

    public boolean repeats() {
        return repeats;
    }
}
