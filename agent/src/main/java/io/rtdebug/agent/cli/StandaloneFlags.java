package io.rtdebug.agent.cli;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.terminal.Terminals;
import java.io.File;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Applies the command-line flags of the standalone console, which runs with no program to debug. */
final class StandaloneFlags {
    private StandaloneFlags() {}

    /**
     * Adds the entries of {@code classPaths} to the class path. Returns the options for the agent: those in
     * {@code given}, with {@code console=stdio} as a default if input is piped.
     */
    static Map<String, String> apply(Map<String, String> given, List<String> classPaths) {
        classPaths.stream()
                .flatMap(it -> Arrays.stream(it.split(File.pathSeparator)))
                .flatMap(StandaloneFlags::expand)
                .forEach(StandaloneFlags::addToClassPath);
        Map<String, String> options =
                new LinkedHashMap<>(Terminals.isInputPiped() ? Map.of("console", "stdio") : Map.of());
        options.putAll(given);
        return options;
    }

    private static Stream<File> expand(String entry) {
        File file = new File(entry);
        File[] jars = file.getName().equals("*")
                ? file.getAbsoluteFile().getParentFile().listFiles((folder, name) -> name.endsWith(".jar"))
                : null;
        if (jars == null && !file.exists()) {
            throw new Refusal("--class-path: " + file.getAbsolutePath() + " does not exist; name a folder or a jar");
        }
        return jars == null ? Stream.of(file) : Arrays.stream(jars).sorted();
    }

    // Calls the method that the JVM itself uses to add an agent's jar, because the Instrumentation API takes no
    // folders.
    private static void addToClassPath(File entry) {
        try {
            MethodType type = MethodType.methodType(void.class, String.class);
            PrivateAccess.lookup()
                    .bind(ClassLoader.getSystemClassLoader(), "appendToClassPathForInstrumentation", type)
                    .invoke(entry.getPath());
        } catch (Throwable e) {
            throw new Refusal("--class-path cannot be used with this system class loader: " + e);
        }
        System.setProperty("java.class.path", System.getProperty("java.class.path") + File.pathSeparator + entry);
    }
}
