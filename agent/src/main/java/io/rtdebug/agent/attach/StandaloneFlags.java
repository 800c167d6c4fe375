package io.rtdebug.agent.attach;

import io.rtdebug.console.model.PrivateAccess;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.terminal.Terminals;
import java.io.File;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The console with no program. */
final class StandaloneFlags {
    private static final Map<String, String> OPTION_OF_FLAG = Map.of("--rcfile", "rcfile", "--profile", "profile");
    static final List<String> FLAGS = List.of("--class-path", "--rcfile", "--profile");

    private StandaloneFlags() {}

    /** The agent's options that the arguments stand for. Adds to the class path as it goes. */
    static Map<String, String> read(String[] arguments) {
        Map<String, String> options =
                new LinkedHashMap<>(Terminals.isInputPiped() ? Map.of("console", "stdio") : Map.of());
        for (Iterator<String> next = List.of(arguments).iterator(); next.hasNext(); ) {
            String[] flag = next.next().split("=", 2);
            boolean isClassPath = List.of("--class-path", "-cp", "-classpath").contains(flag[0]);
            String option = OPTION_OF_FLAG.get(flag[0]);
            if (option == null && !isClassPath) {
                throw CommandLine.unknown(flag[0]);
            }
            if (flag.length == 1 && !next.hasNext()) {
                throw new Refusal(flag[0] + " has no value; write it after a blank");
            }
            String value = flag.length == 2 ? flag[1] : next.next();
            if (option != null) {
                options.put(option, value);
            } else {
                Arrays.stream(value.split(File.pathSeparator))
                        .flatMap(StandaloneFlags::expand)
                        .forEach(StandaloneFlags::addToClassPath);
            }
        }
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

    // The method that the JVM calls for an agent's jar; Instrumentation's own way to it takes no folders.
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
