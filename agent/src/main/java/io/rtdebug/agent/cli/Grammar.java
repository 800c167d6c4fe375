package io.rtdebug.agent.cli;

import io.rtdebug.agent.config.Options;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Spelling;
import java.io.File;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * Defines the commands and flags of the command line. The help text and the shell completion are generated from this.
 */
final class Grammar {
    private static final int HELP_WIDTH = 100;
    private static final String AGENT = """
            %nUnder java -javaagent:rtdebug.jar[=KEY=VALUE,...], a program stops at each RuntimeDebugger.run(),
            and at each breakpoint of the options or of ./rtdebug.conf.""".replace("\n", " ");
    private static final String OPTIONS = """
            %nThe agent's options:
              break=LOCATION [if COND]  File.java:42, com.acme.Cart:42 or Cart.total; repeatable
              catch=WHAT                stop where an exception is thrown: uncaught, tests or a class
              config=FILE               the config file (default ./rtdebug.conf)
              console=MODE              auto (default), tty, stdio, socket to wait for attach, or none
              timeout=30s               resume a stop that nobody answers
              record=on                 keep the recent past, to step backwards; or a PATTERN of classes
              recordLimit=64m           the most memory that it takes
              sources=PATH              more source folders or jars
              script=FILE               lines to run as if typed, ahead of the keyboard
              rcfile=NAME               replaces RTDEBUG_HOME/rc and ./.rtdebugrc
              profile=NAME              standard (default), minimal, or one from a plugin
              include=PATTERN           classes, such as com.acme.*, whose every frame is writable
              exclude=PATTERN           classes that are never touched
              output=FILE               where log and trace lines go instead of the console""".replace("\n", "%n");

    private Grammar() {}

    private static picocli.CommandLine parser() {
        CommandSpec top = command(
                        "rtdebug",
                        "A Java console at any line of a running program. With no command, the console with no program. Type help at its prompt.")
                .addOption(OptionSpec.builder("--version")
                        .versionHelp(true)
                        .description("print the version")
                        .build())
                .addOption(flag("PATH", "folders and jars for the console", "--class-path", "-cp", "-classpath")
                        .build())
                .addOption(flag("FILE", "replaces RTDEBUG_HOME/rc and ./.rtdebugrc", "--rcfile")
                        .auxiliaryTypes(File.class)
                        .build())
                .addOption(flag("NAME", "standard, minimal, or one from a plugin", "--profile")
                        .build());
        top.usageMessage().footer(AGENT, OPTIONS);
        top.addSubcommand("run", run());
        top.addSubcommand(
                "attach",
                command("attach", "Open the console of a JVM that is already up.")
                        .addPositional(PositionalParamSpec.builder()
                                .paramLabel("PID")
                                .index("0")
                                .arity("0..1")
                                .type(String.class)
                                .description("its process id; the default is the one JVM that waits, or the only one")
                                .build()));
        top.addSubcommand(
                "dap", command("dap", "Speak the Debug Adapter Protocol on stdin and stdout, for an editor."));
        top.addSubcommand("ps", command("ps", "List your JVMs."));
        top.addSubcommand(
                "completion", command("completion", "Print completion for bash and zsh: source <(rtdebug completion)"));
        // The arguments of the user's command, such as java's @file, must reach that command unchanged.
        picocli.CommandLine parser = new picocli.CommandLine(top)
                .setExpandAtFiles(false)
                .setPosixClusteredShortOptionsAllowed(false)
                .setUsageHelpWidth(HELP_WIDTH);
        Objects.requireNonNull(parser.getSubcommands().get("run")).setStopAtPositional(true);
        Objects.requireNonNull(parser.getSubcommands().get("ps")).setUnmatchedArgumentsAllowed(true);
        return parser;
    }

    private static CommandSpec run() {
        CommandSpec run = command("run", "Run a command, such as mvn test, with the agent in each JVM that it starts.")
                .addOption(flag("LOCATION", "stop there: File.java:42 or Cart.total, perhaps with 'if COND'", "--break")
                        .build())
                .addOption(flag("WHAT", "stop at exceptions: tests, uncaught or a class", "--catch")
                        .completionCandidates(List.of("tests", "uncaught"))
                        .build())
                .addOption(OptionSpec.builder("--record")
                        .description("keep the recent past, to step backwards from a stop")
                        .build())
                .addOption(flag("KEY=VALUE", "one of the agent's options", "--option")
                        .completionCandidates(
                                Options.KEYS.stream().map(it -> it + "=").toList())
                        .build())
                .addPositional(PositionalParamSpec.builder()
                        .paramLabel("COMMAND")
                        .index("0..*")
                        .arity("0..*")
                        .type(List.class)
                        .auxiliaryTypes(String.class)
                        .description("the command and its arguments")
                        .build());
        run.usageMessage()
                .customSynopsis(
                        "rtdebug run [--break LOCATION]... [--catch WHAT]... [--record] [--option KEY=VALUE]... [--] COMMAND...")
                .footer(
                        "%nWith no breakpoint or catch from flags or ./rtdebug.conf, it stops where a test fails and where an exception would end a thread. Its exit status is the command's.",
                        OPTIONS);
        return run;
    }

    private static CommandSpec command(String name, String description) {
        CommandSpec command = CommandSpec.create()
                .name(name)
                .addOption(OptionSpec.builder("-h", "--help")
                        .usageHelp(true)
                        .description("print this help")
                        .build());
        command.usageMessage().description(description).sortOptions(false).sortSynopsis(false);
        return command;
    }

    /** Builds a flag that takes a value and may be repeated. */
    private static OptionSpec.Builder flag(String value, String description, String... names) {
        return OptionSpec.builder(names)
                .paramLabel(value)
                .description(description)
                .type(List.class)
                .auxiliaryTypes(String.class);
    }

    /**
     * Parses a command line.
     *
     * @throws Refusal if the command line is invalid
     */
    static picocli.CommandLine.ParseResult parse(String... arguments) {
        try {
            return parser().parseArgs(arguments);
        } catch (picocli.CommandLine.UnmatchedArgumentException unmatched) {
            CommandSpec command = unmatched.getCommandLine().getCommandSpec();
            String word = unmatched.getUnmatched().get(0).split("=", 2)[0];
            if (command.name().equals("attach") && !word.startsWith("-")) {
                throw new Refusal("attach takes one process id; write attach PID");
            }
            boolean isCommand = command.parent() == null
                    && !word.startsWith("-")
                    && arguments.length > 1
                    && List.of("mvn", "java", "gradle", "./mvnw", "./gradlew").contains(word);
            throw new Refusal("unknown argument '" + word + "'; did you mean '"
                    + (isCommand
                            ? "run " + word
                            : Spelling.nearest(word, wordsOf(command).toList())) + "'? --help lists them");
        } catch (picocli.CommandLine.MissingParameterException missing) {
            throw new Refusal(
                    ((OptionSpec) missing.getMissing().get(0)).longestName() + " has no value; write it after a blank");
        } catch (picocli.CommandLine.ParameterException other) {
            throw new Refusal(other.getMessage() + "; --help explains");
        }
    }

    private static Stream<String> wordsOf(CommandSpec command) {
        return Stream.concat(
                command.subcommands().keySet().stream(),
                command.options().stream().map(OptionSpec::longestName));
    }

    static List<String> words() {
        CommandSpec top = parser().getCommandSpec();
        Stream<String> ofCommands = top.subcommands().entrySet().stream()
                .flatMap(it -> wordsOf(it.getValue().getCommandSpec())
                        .filter(word -> !word.equals("--help"))
                        .map(word -> it.getKey() + " " + word));
        return Stream.concat(wordsOf(top), ofCommands).toList();
    }
}
