package io.rtdebug.agent.attach;

import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Spelling;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Exceptions;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import net.bytebuddy.agent.ByteBuddyAgent;

/** {@code java -jar rtdebug.jar ...}. */
public final class CommandLine {
    /** The option with which a client loads the agent. All that follows it is the client's RTDEBUG_HOME. */
    public static final String LISTEN = "listen=";

    /** Its commands and flags. */
    public static final List<String> WORDS = Stream.concat(
                    StandaloneFlags.FLAGS.stream(), Stream.of("attach", "ps", "--help", "--version"))
            .toList();

    private static final int BAD_USAGE = 2;
    private static final String HELP = """
            rtdebug: a Java console at any line of a running program

            usage: java -javaagent:rtdebug.jar[=KEY=VALUE,...] [java's other arguments]
                   java -jar rtdebug.jar [--class-path PATH] [--rcfile FILE] [--profile NAME]
                   java -jar rtdebug.jar attach [PID]
                   java -jar rtdebug.jar ps | --help | --version

            Under the agent, a program stops at each RuntimeDebugger.run(), and at each breakpoint
            of the options or of ./rtdebug.conf. With -jar you get the console with no program.
            attach gives you the console of a JVM that is already up, and ps lists the JVMs.
            Type help at the prompt for the commands.

            the agent's options:
              break=LOCATION [if COND]  File.java:42, com.acme.Cart:42 or Cart.total; repeatable
              config=FILE               the config file (default ./rtdebug.conf)
              console=MODE              auto (default), tty, stdio, socket to wait for attach, or none
              timeout=30s               resume a stop that nobody answers
              sources=PATH              more source folders or jars
              script=FILE               lines to run as if typed, ahead of the keyboard
              rcfile=NAME               replaces RTDEBUG_HOME/rc and ./.rtdebugrc
              profile=NAME              standard (default), minimal, or one from a plugin
              include=PATTERN           classes, such as com.acme.*, whose every frame is writable
              exclude=PATTERN           classes that are never touched
              catch=WHAT                stop where an exception is thrown: uncaught, tests or a class
              output=FILE               where log and trace lines go instead of the console""";

    private CommandLine() {}

    /**
     * Returns the exit status.
     *
     * @param console opens the console with no program, given options for the agent
     */
    public static int run(File jar, String[] arguments, Consumer<Map<String, String>> console) {
        try {
            switch (arguments.length == 0 ? "" : arguments[0]) {
                case "--help", "-h" -> System.out.println(HELP);
                case "--version" -> System.out.println("rtdebug " + version(jar));
                case "ps" -> System.out.println(new Jvms(jar).table());
                case "attach" -> {
                    if (arguments.length > 2) {
                        throw new Refusal("attach takes one process id; write attach PID");
                    }
                    new Jvms(jar).attach(arguments.length > 1 ? arguments[1] : null);
                }
                case "--load-agent" -> ByteBuddyAgent.attach(jar, arguments[arguments.length - 1]);
                default -> console.accept(StandaloneFlags.read(arguments));
            }
            return 0;
        } catch (Refusal refusal) {
            System.err.println("error: " + Escapes.text(refusal.getMessage()));
            return BAD_USAGE;
        } catch (IOException | InterruptedException | IllegalStateException e) {
            System.err.println("error: " + Exceptions.rootCause(e));
            return 1;
        }
    }

    static Refusal unknown(String argument) {

        return new Refusal("unknown argument '" + argument + "'; did you mean '" + Spelling.nearest(argument, WORDS)
                + "'? --help lists them");
    }

    private static String version(File jar) throws IOException {
        try (JarFile file = new JarFile(jar)) {
            return file.getManifest().getMainAttributes().getValue("Implementation-Version");
        }
    }
}
