package io.rtdebug.agent.reload;

import io.rtdebug.agent.config.CarriedState;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Breakpoints;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Starts the JVM again with the same command line, and passes the breakpoints and settings to the new JVM. */
public final class Restart {
    private static final long HOOK_MILLIS = 3000;

    private final List<String> command = commandLine();
    private final String state;

    /** @throws Refusal if this JVM cannot be started again */
    public Restart(List<Breakpoints.Entry> breakpoints, Map<String, String> settings) {
        if (command.stream()
                .anyMatch(it -> it.contains("surefirebooter")
                        || it.contains("surefire.booter")
                        || it.contains("classworlds.launcher")
                        || it.contains("GradleWorkerMain"))) {
            throw new Refusal(
                    "this JVM belongs to a build tool, which would not know the new one; run the build again");
        }
        state = CarriedState.write(breakpoints, settings);
    }

    private static List<String> commandLine() {
        String java = ProcessHandle.current()
                .info()
                .command()
                .orElseThrow(() ->
                        new Refusal("this system does not tell how the JVM was started; start it again yourself"));
        List<String> command = new ArrayList<>(List.of(java));
        // Prefer /proc to ProcessHandle, which gives up on a long command line and drops empty arguments.
        try (InputStream in = new FileInputStream("/proc/self/cmdline")) {
            List<String> words = List.of(new String(in.readAllBytes(), Execve.PLATFORM).split("\0", -1));
            command.addAll(words.subList(1, words.size() - 1));
        } catch (IOException notLinux) {
            command.addAll(List.of(ProcessHandle.current()
                    .info()
                    .arguments()
                    .orElseThrow(() ->
                            new Refusal("this system does not tell the JVM's arguments; start it again yourself"))));
        }
        return command;
    }

    /** Runs the shutdown hooks and then starts the new JVM. Never returns. */
    public void run() {
        Map<String, String> environment = new HashMap<>(System.getenv());
        environment.put(CarriedState.VARIABLE, state);
        Thread hooks = Daemons.create("restart", () -> runHooks("java.lang.ApplicationShutdownHooks"));
        hooks.start();
        int status = 1;
        try {
            Thread.interrupted();
            hooks.join(HOOK_MILLIS);
            runHooks("java.io.DeleteOnExitHook");
            Execve.replaceProcess(command, environment);
            // The process could not be replaced, so start the new JVM as a child, and exit with the child's status.
            ProcessBuilder child = new ProcessBuilder(command).inheritIO();
            child.environment().putAll(environment);
            status = child.start().waitFor();
        } catch (IOException | InterruptedException e) {
            System.err.println("error: the JVM could not be started again: " + e.getMessage());
        }
        Runtime.getRuntime().halt(status);
    }

    /** Calls {@code runHooks} of the named JDK class, as the JDK itself does when the JVM exits. */
    private static void runHooks(String owner) {
        try {
            PrivateAccess.lookup()
                    .findStatic(Class.forName(owner), "runHooks", MethodType.methodType(void.class))
                    .invoke();
        } catch (Throwable alreadyRunning) {
            // The hooks are already running: the debugger had stopped the program inside a shutdown hook.
        }
    }
}
