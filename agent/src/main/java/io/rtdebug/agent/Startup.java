package io.rtdebug.agent;

import io.rtdebug.agent.attach.BorrowedTerminal;
import io.rtdebug.agent.attach.Jvms;
import io.rtdebug.agent.classes.BridgeClasses;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.cli.CommandLine;
import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.forked.GradleClient;
import io.rtdebug.agent.forked.PauseKey;
import io.rtdebug.agent.forked.Role;
import io.rtdebug.agent.forked.ToolFilter;
import io.rtdebug.agent.forked.YieldingInput;
import io.rtdebug.agent.output.Journal;
import io.rtdebug.agent.run.RunFolder;
import io.rtdebug.console.ConsoleOptions;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.files.UserPaths;
import io.rtdebug.console.terminal.Terminal;
import io.rtdebug.console.terminal.Terminals;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Starts the agent. This is the first code to run in the agent's private class loader. Like all code that
 * {@code premain} reaches, it uses no lambdas, streams or regexes, because they would slow down the program's start.
 */
public final class Startup {
    private static final int BAD_OPTIONS = 2;

    private static volatile @Nullable AgentWiring agent;
    private static boolean hasJoined;

    private Startup() {}

    public static void premain(@Nullable String options, Instrumentation instrumentation, File jar) {
        if (isTrainingACache()) {
            standBy();
        } else if (!start(options, instrumentation, jar, false)) {
            Runtime.getRuntime().exit(BAD_OPTIONS);
        }
    }

    /**
     * Returns whether the JVM will write an AOT cache or a CDS archive, in which case the agent must not start. The JVM
     * crashes while writing a cache that has the agent's classes in {@code java.lang}, and instrumented classes must
     * not get into a cache.
     */
    private static boolean isTrainingACache() {
        try {
            return (Boolean) Class.forName("jdk.internal.misc.CDS")
                    .getMethod("isDumpingArchive")
                    .invoke(null);
        } catch (ReflectiveOperationException anotherJvm) {
            return false;
        }
    }

    private static void standBy() {
        RunFolder run = RunFolder.ofThisJvm();
        if (run != null) {
            run.journal().note(Journal.Event.TRAINING, "", "");
        } else {
            System.err.println("rtdebug: this JVM is training an AOT cache or a CDS archive, so it runs without stops");
        }
    }

    /**
     * Starts the agent in a program that is already running. Unlike {@link #premain}, this never ends the JVM for a bad
     * option.
     */
    public static void agentmain(@Nullable String options, Instrumentation instrumentation, File jar) {
        start(options, instrumentation, jar, true);
    }

    /**
     * Runs the {@code rtdebug} command line, and returns the exit status. The instrumentation is null unless the JVM
     * was started with {@code -jar}.
     */
    public static int commandLine(String[] arguments, @Nullable Instrumentation instrumentation, File jar) {
        return CommandLine.run(jar, arguments, given -> {
            if (instrumentation == null) {
                throw new Refusal("the console needs java -jar " + jar.getName());
            }
            try {
                Options options = Options.ofConsole(given, System.getenv());
                boolean chooses = options.console().mode() == ConsoleOptions.Mode.AUTO;
                agent(
                                instrumentation,
                                options,
                                jar,
                                new AgentWiring.Arrival(false, false, chooses ? Terminals::ofOwnProcess : null, null))
                        .prompt();
            } catch (IOException | IllegalAccessException e) {
                throw new IllegalStateException(e);
            }
        });
    }

    private static synchronized AgentWiring agent(
            Instrumentation instrumentation, Options options, File jar, AgentWiring.Arrival arrival)
            throws IOException, IllegalAccessException {
        if (agent == null) {
            BridgeClasses.define(
                    "Bridge", "Marks", "Spill", "Leave", "StackRoom", "DroppedArgument", "EditLinks", "Timeouts");
            agent = new AgentWiring(instrumentation, options, jar, arrival);
        }
        return agent;
    }

    private static boolean start(@Nullable String text, Instrumentation instrumentation, File jar, boolean late) {
        AgentWiring.Arrival arrival = new AgentWiring.Arrival(late, false, null, null);
        try {
            if (late && text != null && text.startsWith(Jvms.LISTEN)) {
                // A client is attaching. Ignore the config file in the program's folder, because that file was not
                // written for an attach.
                String home = text.substring(Jvms.LISTEN.length());
                agent(instrumentation, Options.ofConsole(Map.of(), System.getenv()), jar, arrival)
                        .listen(home.isEmpty() ? null : UserPaths.parse(home), false);
            } else if (!late && text == null && System.getProperty(RunFolder.PROPERTY) != null) {
                joinRun(instrumentation, jar);
            } else {
                begin(instrumentation, Options.read(text == null ? "" : text, System.getenv()), jar, arrival);
            }
        } catch (Refusal refusal) {
            System.err.println("error: " + refusal.getMessage());
            return false;
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
            tellOfFailure(e);
        }
        return true;
    }

    private static void tellOfFailure(Throwable failure) {
        System.err.println("error: rtdebug could not start, and the program runs without it: " + failure);
    }

    private static AgentWiring begin(
            Instrumentation instrumentation, Options options, File jar, AgentWiring.Arrival arrival)
            throws IOException, IllegalAccessException {
        AgentWiring started = agent(instrumentation, options, jar, arrival);
        started.apply(options);
        if (options.listens()) {
            started.listen(Options.home(System.getenv()), true);
        }
        return started;
    }

    /**
     * Sets this JVM up for debugging by the {@code rtdebug run} process whose command started it. Does nothing if that
     * process has ended, as it may be for a JVM that a build daemon starts.
     */
    private static void joinRun(Instrumentation instrumentation, File jar)
            throws IOException, ReflectiveOperationException {
        RunFolder run = hasJoined ? null : RunFolder.ofThisJvm();
        Role role = Role.ofThisJvm();
        if (run == null || role == Role.BYSTANDER) {
            return;
        }
        hasJoined = true;
        YieldingInput.install(run, role);
        ClassOrigins.adoptJarsBuiltIn(run.workingFolder());
        RunMember member = new RunMember(instrumentation, jar, run);
        if (role == Role.PROGRAM) {
            member.start(false);
            return;
        }
        run.journal().note(Journal.Event.TOOL, "", "");
        if (role == Role.GRADLE_CLIENT) {
            GradleClient.prepare(run, instrumentation);
            return;
        }

        instrumentation.addTransformer(new ToolFilter(member), true);
    }

    /**
     * Starts the agent in a JVM that was launched under {@code rtdebug run}. The agent starts at once, except in a
     * build tool's JVM, where it starts when the tool first loads the user's code.
     */
    private record RunMember(Instrumentation instrumentation, File jar, RunFolder run)
            implements Supplier<ClassFileTransformer> {
        AgentWiring start(boolean inBuildTool) throws IOException, IllegalAccessException {
            Options options = Options.ofRun(run.options(), run.workingFolder(), System.getenv(), run.isForEditor());
            run.journal()
                    .note(
                            Journal.Event.JOINED,
                            String.valueOf(ProcessHandle.current().pid()),
                            String.valueOf(System.currentTimeMillis()));
            Supplier<Terminal> terminal = new Supplier<>() {
                @Override
                public Terminal get() {
                    return BorrowedTerminal.connect(run.socket());
                }
            };
            AgentWiring started = begin(
                    instrumentation,
                    options,
                    jar,
                    new AgentWiring.Arrival(false, inBuildTool, run.isForEditor() ? null : terminal, run.journal()));
            if (run.isForEditor()) {
                started.joinEditor(run.socket());
            }
            PauseKey.listen(run, new Runnable() {
                @Override
                public void run() {
                    started.pause();
                }
            });
            return started;
        }

        @Override
        public ClassFileTransformer get() {
            try {
                // If an agent was attached in the meantime, it has already registered its own transformer.
                if (agent == null) {
                    return start(true).transformer();
                }
            } catch (IOException | IllegalAccessException | RuntimeException | LinkageError e) {
                tellOfFailure(e);
            }
            return new ClassFileTransformer() {};
        }
    }
}
