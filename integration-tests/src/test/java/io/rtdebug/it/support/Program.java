package io.rtdebug.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A small program in a folder of its own, and the ways to start it under the packaged jar. */
public final class Program {
    public static final Path JAR = Path.of(System.getProperty("rtdebug.jar", "../agent/target/rtdebug.jar"))
            .toAbsolutePath()
            .normalize();

    private final Jdk jdk;
    private final Path folder;
    private final Map<String, String> files = new LinkedHashMap<>();
    private final List<String> libraries = new ArrayList<>();
    private List<String> jvmFlags = List.of();

    public Program(Jdk jdk, Path folder) {
        assertThat(JAR).as("the jar that mvn package builds").isRegularFile();
        this.jdk = jdk;
        this.folder = folder;
    }

    /** Creates and compiles a program whose only source file is {@code Main.java}. */
    public static Program of(Jdk jdk, Path folder, String main) {
        return new Program(jdk, folder).file("Main.java", main).compile("-g");
    }

    public Program file(String name, String text) {
        Path path = folder.resolve(name);
        try {
            Files.createDirectories(path.getParent());
            Files.writeString(path, text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        // Make the file writable only by its owner, whatever the umask is, because the agent skips a config file that
        // others can write.
        path.toFile().setWritable(false, false);
        path.toFile().setWritable(true, true);
        files.put(name, text);
        return this;
    }

    public Program library(Path jar) {
        libraries.add(jar.toString());
        return this;
    }

    /**
     * Turns off the C2 compiler, which would take half of the cores' time. Call this method in tests that are not about
     * the JIT.
     */
    public Program withQuickJit() {
        jvmFlags = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
        return this;
    }

    /**
     * Compiles into {@code classes} with the chosen JDK's own compiler, as the bytecode that this compiler produces is
     * part of what is tested.
     */
    public Program compile(String... flags) {
        List<String> arguments = new ArrayList<>(List.of(flags));
        arguments.addAll(List.of("-encoding", "UTF-8", "-cp", classPath(JAR.toString())));
        arguments.addAll(List.of("-d", folder.resolve("classes").toString()));
        files.keySet().stream()
                .filter(name -> name.endsWith(".java"))
                .forEach(name -> arguments.add(folder.resolve(name).toString()));
        Javac.Result result = Javac.run(jdk, arguments);
        assertThat(result.status()).as("javac's status:%n%s", result.messages()).isZero();
        return this;
    }

    /**
     * Returns the text with each reference to a marked line of this program replaced by that line's number (see
     * {@link Marks}).
     */
    public String fill(String text) {
        return new Marks(files.values()).fill(text);
    }

    /**
     * Returns the command that runs the program under the agent. The arguments are JVM flags and then the main class.
     */
    public List<String> command(String options, String... arguments) {
        String agent = "-javaagent:" + JAR + (options.isEmpty() ? "" : "=" + fill(options));
        List<String> command = new ArrayList<>(List.of(jdk.tool("java"), agent, "-cp", classPath("classes")));
        command.addAll(jvmFlags);
        command.addAll(List.of(arguments));
        return command;
    }

    /**
     * Starts the program with pipes for its input and output. The console is told to use standard input and output, or
     * it would take the terminal of whoever runs the tests.
     */
    public Session start(String options, String... arguments) {
        return Session.start(process(command(onStdio(options), arguments)));
    }

    /** Starts the program like {@link #start}, but with the jar on the class path instead of in {@code -javaagent}. */
    public Session startWithoutAgent(String options, String... arguments) {
        List<String> command =
                new ArrayList<>(List.of(jdk.tool("java"), "-cp", classPath("classes" + File.pathSeparator + JAR)));
        command.addAll(List.of(arguments));
        ProcessBuilder process = process(command);
        process.environment().put("RTDEBUG_OPTS", onStdio(fill(options)));
        return Session.start(process);
    }

    /** Runs {@code java} under {@code rtdebug run}, on pipes; the arguments are JVM flags and then the main class. */
    public ProcessBuilder underRun(String... arguments) {
        List<String> command = new ArrayList<>(List.of(jdk.tool("java"), "-jar", JAR.toString(), "run"));
        command.addAll(List.of("--option", "console=stdio", jdk.tool("java"), "-cp", classPath("classes")));
        command.addAll(List.of(arguments));
        return process(command);
    }

    /** Prepares any command to run in the program's folder, isolated from the developer's own settings. */
    public ProcessBuilder process(List<String> command) {
        ProcessBuilder process = new ProcessBuilder(command).directory(folder.toFile());
        Map<String, String> environment = process.environment();
        environment.keySet().removeIf(name -> name.matches("RTDEBUG_.*|.*JAVA.*_OPTIONS|NO_COLOR"));
        environment.put("RTDEBUG_HOME", folder.resolve("home").toString());
        environment.put("LC_ALL", "C.UTF-8");
        return process;
    }

    private static String onStdio(String options) {
        return options.isEmpty() ? "console=stdio" : "console=stdio," + options;
    }

    private String classPath(String first) {
        List<String> entries = new ArrayList<>(libraries);
        entries.add(0, first);
        return String.join(File.pathSeparator, entries);
    }
}
