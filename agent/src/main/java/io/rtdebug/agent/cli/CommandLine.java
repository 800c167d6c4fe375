package io.rtdebug.agent.cli;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Exceptions;
import java.io.File;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import net.bytebuddy.agent.ByteBuddyAgent;

/** The entry point for {@code java -jar rtdebug.jar ...}, which the {@code rtdebug} script runs. */
public final class CommandLine {
    private static final int BAD_USAGE = 2;

    private CommandLine() {}

    /**
     * Carries out a command line, and returns the exit status.
     *
     * @param console opens the standalone console, which has no program to debug, with the given agent options
     */
    public static int run(File jar, String[] arguments, Consumer<Map<String, String>> console) {
        try {
            // These two cases have nothing to parse, so they skip the parser in order to start faster.
            if (arguments.length == 0) {
                console.accept(StandaloneFlags.apply(Map.of(), List.of()));
                return 0;
            }
            if (arguments[0].equals("--load-agent")) {
                ByteBuddyAgent.attach(jar, arguments[arguments.length - 1]);
                return 0;
            }
            return new Commands(jar, console).execute(arguments);
        } catch (Refusal refusal) {
            System.err.println("error: " + Escapes.text(refusal.getMessage()));
            return BAD_USAGE;
        } catch (InvalidPathException unnameable) {
            System.err.println("error: Java cannot name " + Escapes.line(unnameable.getInput())
                    + " in this locale; set LC_ALL=C.UTF-8");
            return 1;
        } catch (IOException | InterruptedException | IllegalStateException e) {
            System.err.println("error: " + Escapes.text(String.valueOf(Exceptions.rootCause(e))));
            return 1;
        }
    }

    /**
     * Returns the names of all commands and flags. A command's flag is prefixed with the command, as in "run --break".
     */
    public static List<String> words() {
        return Grammar.words();
    }
}
