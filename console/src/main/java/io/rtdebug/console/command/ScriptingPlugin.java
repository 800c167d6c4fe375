package io.rtdebug.console.command;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.plugin.Repl;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.repl.History;
import io.rtdebug.console.repl.Scripts;
import io.rtdebug.console.repl.Shell;
import io.rtdebug.console.repl.Shortcuts;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The built-in plugin for script files, aliases, hooks (lines of input that run before each prompt or on resuming) and
 * shell commands.
 */
public final class ScriptingPlugin implements Plugin {
    private final Scripts scripts;
    private final Shortcuts shortcuts;
    private final History history;
    private final Printer out;

    public ScriptingPlugin(Scripts scripts, Shortcuts shortcuts, History history, Printer out) {
        this.scripts = scripts;
        this.shortcuts = shortcuts;
        this.history = history;
        this.out = out;
    }

    @Override
    public String name() {
        return "scripting";
    }

    @Override
    public String summary() {
        return "source, save, alias, hook and shell";
    }

    @Override
    public void install(Repl repl) {
        repl.addCommand(Command.of(
                        "source",
                        "FILE",
                        "run a file's lines as if typed",
                        it -> scripts.source(Arguments.path(it, "source FILE")))
                .withDetails("A line that starts with # is a comment. What follows a continue runs at the next stop.")
                .withExample("source fixtures.txt")
                .withCompleter(ScriptingPlugin::completePath));
        repl.addCommand(Command.of("save", "FILE", "write what was typed in this run, ready for source", this::save)
                .withDetails("Lines that failed are left out.")
                .withExample("save session.txt")
                .withCompleter(ScriptingPlugin::completePath));
        repl.addCommand(Command.of("alias", "[NAME [TEXT|-]]", "name a line; alone, list the names", this::alias)
                .withDetails("What is typed after the name is added to TEXT. - removes the alias.")
                .withExample("alias due order.total() - paid")
                .withCompleter(
                        text -> Completions.ofWords(text, shortcuts.aliases().keySet())));
        repl.addCommand(Command.of(
                        "hook",
                        "[before|after [LINE|clear]]",
                        "run a line before each prompt, or on resuming; alone, list them",
                        this::hook)
                .withExample("hook before locals total")
                .withCompleter(text -> Completions.ofWords(
                        text,
                        text.contains(" ")
                                ? List.of("clear")
                                : shortcuts.hooks().keySet())));
        repl.addCommand(Command.of("shell", "CMD", "run a program and show its output", this::shell)
                .withDetails("It gets no input and no terminal.")
                .withExample("shell git diff --stat")
                .withCompleter(ScriptingPlugin::completePath));
    }

    private static Completions completePath(String text) {
        String word = text.substring(text.lastIndexOf(' ') + 1);
        String folder = word.substring(0, word.lastIndexOf('/') + 1);
        File[] files = Arguments.path(folder + ".", "").toFile().listFiles();
        return Completions.ofWords(
                text,
                Stream.ofNullable(files)
                        .flatMap(Arrays::stream)
                        .map(it -> folder + it.getName() + (it.isDirectory() ? "/" : ""))
                        .toList());
    }

    private void save(String name) {
        Path file = Arguments.path(name, "save FILE");
        if (Files.exists(file) && name.matches(".*\\.(java|kt|scala|groovy|class|jar)")) {
            throw new Refusal(file + " is part of a program, and would be lost; choose another name");
        }
        List<String> lines = history.workedInThisRun().stream()
                .filter(it -> !it.matches("(?s)\\s*/?save\\s.*"))
                .toList();
        try (OutputStream out = new FileOutputStream(file.toFile())) {
            out.write(lines.stream()
                    .map(it -> it + "\n")
                    .collect(Collectors.joining())
                    .getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new Refusal("cannot write " + e.getMessage());
        }
        out.line("saved " + lines.size() + (lines.size() == 1 ? " input to " : " inputs to ") + file);
    }

    private void alias(String arguments) {
        List<String> words = Arguments.split(arguments);
        String name = words.get(0);
        if (!name.isEmpty() && !name.matches("\\p{L}[\\p{L}\\d_-]*")) {
            throw new Refusal(
                    "'" + name + "' cannot be an alias; use letters, digits and hyphens, then a blank and the text");
        }
        if (!words.get(1).isEmpty() && !words.get(1).equals("-")) {
            shortcuts.aliases().put(name, words.get(1));
        } else if (!name.isEmpty() && !shortcuts.aliases().containsKey(name)) {
            throw new Refusal("there is no alias " + name + "; write alias " + name + " TEXT to make it");
        } else if (words.get(1).equals("-")) {
            shortcuts.aliases().remove(name);
        } else {
            shortcuts.aliases().entrySet().stream()
                    .filter(it -> name.isEmpty() || it.getKey().equals(name))
                    .forEach(it -> out.line("alias " + it.getKey() + " " + it.getValue()));
        }
    }

    private void hook(String arguments) {
        List<String> words = Arguments.split(arguments);
        List<String> lines = shortcuts.hooks().get(words.get(0));
        if (lines == null && !arguments.isEmpty()) {
            throw new Refusal("'" + words.get(0) + "' is not a hook; write hook before LINE or hook after LINE");
        }
        if (lines != null && words.get(1).equals("clear")) {
            lines.clear();
        } else if (lines != null && !words.get(1).isEmpty()) {
            lines.add(words.get(1));
        } else {
            shortcuts
                    .hooks()
                    .forEach((when, hooked) -> hooked.stream()
                            .filter(it -> lines == null || hooked == lines)
                            .forEach(it -> out.line("hook " + when + " " + it)));
        }
    }

    private void shell(String command) throws InterruptedException {
        Consumer<String> sink = out.sink();
        int status = Shell.run(Arguments.required(command, "shell CMD"), "", line -> sink.accept(Escapes.text(line)));
        if (status != 0) {
            out.line(Style.FAINT, "(exit status " + status + ")");
        }
    }
}
