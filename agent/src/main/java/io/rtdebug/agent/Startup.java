package io.rtdebug.agent;

import io.rtdebug.agent.attach.CommandLine;
import io.rtdebug.agent.config.Options;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.UserPaths;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The first code in the private loader. Like all that premain reaches, it uses no lambdas, streams or regexes. */
public final class Startup {
    private static final int BAD_OPTIONS = 2;
    private static final List<String> BRIDGE_CLASSES =
            List.of("Bridge", "Marks", "Spill", "Leave", "StackRoom", "DroppedArgument", "EditLinks");

    private static @Nullable AgentWiring agent;

    private Startup() {}

    public static void premain(@Nullable String options, Instrumentation instrumentation, File jar) {
        if (!start(options, instrumentation, jar, false)) {
            Runtime.getRuntime().exit(BAD_OPTIONS);
        }
    }

    /** A program that is already running is never ended for a bad option. */
    public static void agentmain(@Nullable String options, Instrumentation instrumentation, File jar) {
        start(options, instrumentation, jar, true);
    }

    /** Returns the exit status. There is no instrumentation unless the JVM was started with {@code -jar}. */
    public static int commandLine(String[] arguments, @Nullable Instrumentation instrumentation, File jar) {
        return CommandLine.run(jar, arguments, given -> {
            if (instrumentation == null) {
                throw new Refusal("the console needs java -jar " + jar.getName());
            }
            try {
                agent(instrumentation, Options.ofConsole(given, System.getenv()), jar, false)
                        .prompt();
            } catch (IOException | IllegalAccessException e) {
                throw new IllegalStateException(e);
            }
        });
    }

    private static AgentWiring agent(Instrumentation instrumentation, Options options, File jar, boolean late)
            throws IOException, IllegalAccessException {
        if (agent == null) {
            defineBridge();
            agent = new AgentWiring(instrumentation, options, jar, late);
        }
        return agent;
    }

    private static boolean start(@Nullable String text, Instrumentation instrumentation, File jar, boolean late) {
        try {
            if (late && text != null && text.startsWith(CommandLine.LISTEN)) {
                // The config file in the program's folder was not written for this visit.
                String home = text.substring(CommandLine.LISTEN.length());
                agent(instrumentation, Options.ofConsole(Map.of(), System.getenv()), jar, true)
                        .listen(home.isEmpty() ? null : UserPaths.parse(home), false);
                return true;
            }
            Options options = Options.read(text == null ? "" : text, System.getenv());
            agent(instrumentation, options, jar, late).apply(options);
            if (options.listens()) {
                agent(instrumentation, options, jar, late).listen(Options.home(System.getenv()), true);
            }
        } catch (Refusal refusal) {
            System.err.println("error: " + refusal.getMessage());
            return false;
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
            System.err.println("error: rtdebug could not start, and the program runs without it: " + e);
        }
        return true;
    }

    // Appending a jar to the boot class path instead would print a class-sharing warning on every start.
    private static void defineBridge() throws IOException, IllegalAccessException {
        MethodHandles.Lookup javaLang = MethodHandles.privateLookupIn(Object.class, MethodHandles.lookup());
        for (String name : BRIDGE_CLASSES) {
            String resource = "java/lang/Rtdebug" + name + ".class";
            try (InputStream in = Startup.class.getClassLoader().getResourceAsStream(resource)) {
                javaLang.defineClass(in.readAllBytes());
            }
        }
    }
}
