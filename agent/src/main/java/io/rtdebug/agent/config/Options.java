package io.rtdebug.agent.config;

import io.rtdebug.console.ConsoleOptions;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Spelling;
import io.rtdebug.console.files.UserPaths;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.parse.BreakpointParser;
import io.rtdebug.console.repl.PluginFinder;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The agent's options, merged from the config file, {@code RTDEBUG_OPTS} and the command line. Each of these overrides
 * the ones before it.
 */
public final class Options {
    public static final List<String> KEYS = List.of(
            "break",
            "config",
            "console",
            "sources",
            "script",
            "rcfile",
            "profile",
            "include",
            "exclude",
            "output",
            "catch",
            "timeout",
            "record",
            "recordLimit");
    private static final List<String> CONSOLES = List.of("auto", "tty", "stdio", "socket", "none");
    private static final List<BreakpointSpec.Kind> STOPPING = List.of(
            BreakpointSpec.Kind.BREAK,
            BreakpointSpec.Kind.TBREAK,
            BreakpointSpec.Kind.CATCH,
            BreakpointSpec.Kind.WATCH);
    private static final long DEFAULT_RECORD_BYTES = 64 << 20;

    private final Map<String, String> environment;
    private final List<BreakpointSpec> breakpoints = new ArrayList<>();
    private final List<File> sources = new ArrayList<>();
    private final List<String> notices = new ArrayList<>();
    private final List<File> scripts = new ArrayList<>();
    private String console = "auto";
    private String profile = "standard";
    private @Nullable File rcFile;
    private final List<NamePattern> included = new ArrayList<>();
    private final List<NamePattern> excluded = new ArrayList<>();
    private @Nullable File output;
    private long timeoutMillis;
    private final List<String> recorded = new ArrayList<>();
    private long recordLimit =
            Math.min(DEFAULT_RECORD_BYTES, Runtime.getRuntime().maxMemory() / 4);
    private @Nullable CarriedState carried;
    private File folder = new File("");
    private boolean stopsAtFailuresOnly;

    private Options(Map<String, String> environment) {
        this.environment = environment;
    }

    /**
     * Reads the options of an agent that was started with the given option string.
     *
     * @throws Refusal if an option or a line of the config file is invalid
     */
    public static Options read(String commandLine, Map<String, String> environment) {
        List<Option> given = OptionSources.ofEnvironment(environment);
        given.addAll(OptionSplitter.split(commandLine, "the agent's options"));
        return new Options(environment).load(given);
    }

    /**
     * Reads the options for the {@code rtdebug run} command, and for each JVM that the command starts. If the options
     * name nowhere to stop, this method adds breakpoints for failing tests and uncaught exceptions.
     *
     * @param flags the options, each as {@code key=value}
     * @param folder where the command was typed, which need not be a JVM's working folder
     * @param isForEditor whether an editor launched the command; no breakpoints are added then, since the editor says
     *     where to stop once the JVM has started
     */
    public static Options ofRun(List<String> flags, File folder, Map<String, String> environment, boolean isForEditor) {
        List<Option> given = OptionSources.ofEnvironment(environment);
        for (String flag : flags) {
            int equals = flag.indexOf('=');
            String key = equals < 0 ? flag : flag.substring(0, equals);
            String origin = key.equals("break") || key.equals("catch") ? "--" + key : "--option";
            given.add(Option.of(key, equals < 0 ? "" : flag.substring(equals + 1), origin, null));
        }
        List<Option> placed = new ArrayList<>();
        for (Option option : given) {
            placed.add(new Option(option.key(), option.value(), null, option.origin(), folder));
        }
        Options options = new Options(environment);
        options.folder = folder;
        options.load(placed);
        if (!isForEditor) {
            options.stopAtFailuresIfNowhereElse();
        }
        return options;
    }

    /** Splits an option string, as it would follow {@code -javaagent:rtdebug.jar=}, into {@code key=value} items. */
    public static List<String> split(String text) {
        return OptionSplitter.split(text, "options").stream()
                .map(it -> it.key() + "=" + it.value())
                .toList();
    }

    private void stopAtFailuresIfNowhereElse() {
        for (BreakpointSpec spec : breakpoints) {
            if (STOPPING.contains(spec.kind())) {
                return;
            }
        }
        stopsAtFailuresOnly = true;
        breakpoints.add(BreakpointParser.parse(BreakpointSpec.Kind.CATCH, "tests", null));
        breakpoints.add(BreakpointParser.parse(BreakpointSpec.Kind.CATCH, "uncaught", null));
    }

    private Options load(List<Option> given) {
        setAll(OptionSources.ofConfigFile(given, folder, notices));
        setAll(given);
        String state = environment.get(CarriedState.VARIABLE);
        carried = state == null ? null : CarriedState.read(state);
        return this;
    }

    /**
     * Reads the options of the standalone console. That console has no program for breakpoints to stop, so no config
     * file is read.
     */
    public static Options ofConsole(Map<String, String> flags, Map<String, String> environment) {
        List<Option> given = OptionSources.ofEnvironment(environment);
        for (Map.Entry<String, String> flag : flags.entrySet()) {
            given.add(Option.of(flag.getKey(), flag.getValue(), "--" + flag.getKey(), null));
        }
        Map<String, String> enabled = new HashMap<>(environment);
        enabled.remove("RTDEBUG_DISABLE");
        Options options = new Options(enabled);
        options.setAll(given);
        return options;
    }

    private void setAll(List<Option> options) {
        for (Option option : options) {
            try {
                set(option);
            } catch (Refusal refusal) {
                throw new Refusal(option.origin() + ": " + refusal.getMessage());
            }
        }
    }

    private void set(Option option) {
        String value = option.value();
        if (option.command() != null) {
            breakpoints.add(BreakpointParser.parse(option.command(), value, null));
            return;
        }
        if (!KEYS.contains(option.key())) {
            throw new Refusal("unknown option '" + option.key() + "'; did you mean '"
                    + Spelling.nearest(option.key(), KEYS) + "'? The options are " + String.join(", ", KEYS));
        }
        if (value.isEmpty()) {
            throw new Refusal(option.key() + " has no value; write " + option.key() + "=VALUE");
        }
        switch (option.key()) {
            case "break" -> breakpoints.add(BreakpointParser.parse(BreakpointSpec.Kind.BREAK, value, null));
            case "console" -> console = oneOf(option, CONSOLES);
            case "sources" -> addSources(option);
            case "catch" -> breakpoints.add(BreakpointParser.parse(BreakpointSpec.Kind.CATCH, value, null));
            case "timeout" -> timeoutMillis = Durations.millis(value);
            case "record" -> {
                if (value.equals("off")) {
                    recorded.clear();
                } else {
                    recorded.add(NamePattern.of(value).text());
                }
            }
            case "recordLimit" -> recordLimit = Sizes.recordLimit(value);
            case "include" -> included.add(NamePattern.of(value));
            case "exclude" -> excluded.add(NamePattern.of(value));
            case "output" -> {
                output = option.file(value).getAbsoluteFile();
                if (output.isDirectory() || !output.getParentFile().isDirectory()) {
                    throw new Refusal("output: " + output + " cannot be written; name a file in a folder that exists");
                }
            }
            case "script" -> scripts.add(existing(option, option.file(value)));
            case "rcfile" -> {
                Path home = home(environment);
                File inHome = home == null || value.contains("/") ? null : new File(home.toFile(), value);
                rcFile = inHome != null && inHome.isFile() ? inHome : existing(option, option.file(value));
            }
            case "profile" ->
                profile = value.equals("standard") || value.equals("minimal")
                        ? value
                        : Profiles.check(value, home(environment));
            default -> {
                // This is config=, and the file that it names has been read already.
            }
        }
    }

    private static String oneOf(Option option, List<String> values) {
        if (!values.contains(option.value())) {
            throw new Refusal("'" + option.value() + "' is not a value of " + option.key() + "; did you mean '"
                    + Spelling.nearest(option.value(), values) + "'? The values are " + String.join(", ", values));
        }
        return option.value();
    }

    private void addSources(Option option) {
        List<File> roots = new ArrayList<>();
        for (String path : option.value().split(File.pathSeparator)) {
            roots.add(existing(option, option.file(path.strip())));
        }
        sources.addAll(0, roots);
    }

    private static File existing(Option option, File file) {
        if (!file.exists()) {
            throw new Refusal(option.key() + ": " + file.getAbsolutePath() + " does not exist; check the path");
        }
        return file;
    }

    /**
     * Checks a profile's name. This is a class of its own, so that the code for plugins is loaded only if a profile is
     * named.
     */
    private static final class Profiles {
        static String check(String name, @Nullable Path home) {
            return new PluginFinder(home, toldAtTheFirstStop -> {})
                    .profile(name)
                    .name();
        }
    }

    public List<BreakpointSpec> breakpoints() {
        return carried == null ? breakpoints : carried.breakpoints();
    }

    /** Returns the numbers of the breakpoints that were disabled before a restart. */
    public List<Integer> disabled() {
        return carried == null ? List.of() : carried.disabled();
    }

    public List<NamePattern> included() {
        return included;
    }

    public List<NamePattern> excluded() {
        return excluded;
    }

    /**
     * Returns what to record from the start, for stepping backwards: {@code on}, or class name patterns. The list is
     * empty if the program may not stop at all, since stepping backwards begins at a stop.
     */
    public List<String> recorded() {
        return stops() ? recorded : List.of();
    }

    /** Returns the most memory that recording may use, in bytes. */
    public long recordLimit() {
        return recordLimit;
    }

    /**
     * Returns the file that the output of the {@code log} and {@code trace} commands goes to, or null if that output
     * goes to the console.
     */
    public @Nullable File output() {
        return output;
    }

    /** Returns messages for the user about how the options were read, such as a config file that was skipped. */
    public List<String> notices() {
        return notices;
    }

    /** Returns whether the program may stop at all. */
    public boolean stops() {
        return !console.equals("none") && !isSet("RTDEBUG_DISABLE");
    }

    /** Returns whether {@code rtdebug run} added its default stops, at failures, because the user named none. */
    public boolean stopsAtFailuresOnly() {
        return stopsAtFailuresOnly;
    }

    /** Returns whether a stopped thread waits for a client to attach over a socket. */
    public boolean listens() {
        return console.equals("socket") && stops();
    }

    public boolean isDebug() {
        return isSet("RTDEBUG_DEBUG");
    }

    private boolean isSet(String variable) {
        String value = environment.getOrDefault(variable, "");
        return !value.isEmpty() && !value.equals("0");
    }

    public ConsoleOptions console() {
        return new ConsoleOptions(
                ConsoleOptions.Mode.valueOf(console.toUpperCase(Locale.ROOT)),
                sources.stream().map(File::toPath).toList(),
                home(environment),
                profile,
                folder.toPath(),
                rcFile == null ? null : rcFile.toPath(),
                scripts.stream().map(File::toPath).toList(),
                carried == null ? Map.of() : carried.settings(),
                timeoutMillis);
    }

    /**
     * Returns {@code RTDEBUG_HOME} or its default, or null if there is no such folder whose path this JVM can
     * represent.
     */
    public static @Nullable Path home(Map<String, String> environment) {
        String given = environment.getOrDefault("RTDEBUG_HOME", "");
        if (!given.isEmpty()) {
            return UserPaths.parse(given);
        }
        Path user = UserPaths.userHome(environment);
        return user == null ? null : user.resolve(".rtdebug");
    }
}
