package io.rtdebug.agent.cli;

import io.rtdebug.agent.attach.Jvms;
import io.rtdebug.agent.dap.Adapter;
import io.rtdebug.agent.run.Run;
import io.rtdebug.console.error.Refusal;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.jar.JarFile;

/** Carries out a command line. */
final class Commands {
    private final File jar;
    private final Consumer<Map<String, String>> console;

    Commands(File jar, Consumer<Map<String, String>> console) {
        this.jar = jar;
        this.console = console;
    }

    /** Parses and carries out the command line, and returns the exit status. */
    int execute(String[] arguments) throws IOException, InterruptedException {
        picocli.CommandLine.ParseResult top = Grammar.parse(arguments);
        picocli.CommandLine.ParseResult given = top.hasSubcommand() ? top.subcommand() : top;
        picocli.CommandLine parser = given.commandSpec().commandLine();
        if (top.isUsageHelpRequested() || given.isUsageHelpRequested()) {
            parser.usage(System.out);
            return 0;
        }
        if (top.isVersionHelpRequested()) {
            System.out.println("rtdebug " + version());
            return 0;
        }
        if (top.hasSubcommand() && !top.matchedOptions().isEmpty()) {
            throw new Refusal(top.matchedOptions().get(0).longestName()
                    + " is for the console with no program; leave it out before " + parser.getCommandName());
        }
        switch (parser.getCommandName()) {
            case "run" -> {
                return run(given);
            }
            case "attach" -> new Jvms(jar).attach(given.matchedPositionalValue(0, null));
            case "dap" -> Adapter.serve(jar);
            case "ps" -> System.out.println(new Jvms(jar).table());
            case "completion" -> System.out.println(picocli.AutoComplete.bash("rtdebug", parser.getParent()));
            default -> console.accept(standalone(given));
        }
        return 0;
    }

    private int run(picocli.CommandLine.ParseResult given) throws IOException, InterruptedException {
        List<String> command = given.matchedPositionalValue(0, List.of());
        if (command.isEmpty()) {
            throw new Refusal("run needs a command; write, for example, rtdebug run mvn test");
        }
        List<String> options = new ArrayList<>();
        values(given, "--break").forEach(it -> options.add("break=" + it));
        values(given, "--catch").forEach(it -> options.add("catch=" + it));
        options.addAll(given.hasMatchedOption("--record") ? List.of("record=on") : List.of());
        options.addAll(values(given, "--option"));
        return new Run(jar, options).start(command);
    }

    private static Map<String, String> standalone(picocli.CommandLine.ParseResult given) {
        Map<String, String> options = new LinkedHashMap<>();
        for (String key : List.of("rcfile", "profile")) {
            values(given, "--" + key).forEach(it -> options.put(key, it));
        }
        return StandaloneFlags.apply(options, values(given, "--class-path"));
    }

    private static List<String> values(picocli.CommandLine.ParseResult given, String flag) {
        return given.hasMatchedOption(flag) ? given.matchedOption(flag).stringValues() : List.of();
    }

    private String version() throws IOException {
        try (JarFile file = new JarFile(jar)) {
            return file.getManifest().getMainAttributes().getValue("Implementation-Version");
        }
    }
}
