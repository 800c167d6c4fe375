package io.rtdebug.agent.attach;

import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Spelling;
import io.rtdebug.console.render.Exceptions;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.jar.JarFile;
import net.bytebuddy.agent.ByteBuddyAgent;

/** {@code java -jar rtdebug.jar ...}. */
public final class CommandLine {
    private static final int BAD_USAGE = 2;
    private static final String HELP = """
            rtdebug: a Java console at any line of a running program

            usage: java -javaagent:rtdebug.jar[=KEY=VALUE,...] [java's other arguments]
                   java -jar rtdebug.jar --help | --version

            The program stops at each RuntimeDebugger.run(), and at each breakpoint of the
            options or of ./rtdebug.conf. Type help at the prompt for the commands.

            options:
              break=LOCATION [if COND]  File.java:42, com.acme.Cart:42 or Cart.total; repeatable
              config=FILE               the config file (default ./rtdebug.conf)
              console=MODE              auto (default), tty, stdio, or none to log but never stop
              sources=PATH              more source folders or jars""";

    private CommandLine() {}

    /** Returns the exit status. */
    public static int run(File jar, String[] arguments) {
        try {
            switch (arguments.length == 0 ? "--help" : arguments[0]) {
                case "--help", "-h" -> System.out.println(HELP);
                case "--version" -> System.out.println("rtdebug " + version(jar));
                case "--load-agent" -> ByteBuddyAgent.attach(jar, arguments[arguments.length - 1]);
                default ->
                    throw new Refusal("unknown argument '" + arguments[0] + "'; did you mean '"
                            + Spelling.nearest(arguments[0], List.of("--help", "--version")) + "'?");
            }
            return 0;
        } catch (Refusal refusal) {
            System.err.println("error: " + refusal.getMessage());
            return BAD_USAGE;
        } catch (IOException | IllegalStateException e) {
            System.err.println("error: " + Exceptions.rootCause(e));
            return 1;
        }
    }

    private static String version(File jar) throws IOException {
        try (JarFile file = new JarFile(jar)) {
            return file.getManifest().getMainAttributes().getValue("Implementation-Version");
        }
    }
}
