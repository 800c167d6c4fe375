package io.rtdebug.agent.run;

import io.rtdebug.agent.output.Journal;
import io.rtdebug.console.files.PrivateFiles;
import io.rtdebug.console.files.TextFiles;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * The folder through which an {@code rtdebug run} process (a "run") and the JVMs of its command exchange settings and
 * events. Only the user can enter the folder. This class is also used in the agent's premain, so it avoids lambdas and
 * streams, which are slow to start.
 */
public final class RunFolder {
    /**
     * The system property that holds the folder's path. {@code VersionGate} and {@code init.gradle} also use the names
     * of the files in the folder, so they must be changed if a file is renamed.
     */
    public static final String PROPERTY = "rtdebug.run";

    private static final String SETTINGS = "settings";

    private final File folder;
    private final Properties settings;

    /** Where the user deals with stops. */
    enum FrontEnd {
        TERMINAL,
        PIPES,
        EDITOR
    }

    private RunFolder(File folder, Properties settings) {
        this.folder = folder;
        this.settings = settings;
    }

    /**
     * Creates the folder, with the run's settings and Gradle's init script in it.
     *
     * @param command the command to be run; the settings repeat the parts of the command's environment that a JVM
     *     needs, because a build daemon starts JVMs without that environment
     * @param flags the text that is added to {@code JAVA_TOOL_OPTIONS}
     */
    static RunFolder create(Path folder, List<String> options, FrontEnd frontEnd, ProcessBuilder command, String flags)
            throws IOException {
        Map<String, String> environment = command.environment();
        RunFolder run = new RunFolder(folder.toFile(), new Properties());
        // An existing folder was left behind by a killed run that had the same process id.
        run.delete();
        PrivateFiles.createFolder(folder);
        run.settings.setProperty(
                "folder",
                Objects.requireNonNullElse(command.directory(), new File("")).getAbsolutePath());
        run.settings.setProperty("interactive", String.valueOf(frontEnd == FrontEnd.TERMINAL));
        run.settings.setProperty("editor", String.valueOf(frontEnd == FrontEnd.EDITOR));
        run.settings.setProperty("flags", flags);
        run.settings.setProperty(
                "users",
                environment.getOrDefault(RunEnvironment.TOOL_OPTIONS, "").replace(flags, ""));
        for (int i = 0; i < options.size(); i++) {
            run.settings.setProperty("option." + i, options.get(i));
        }
        for (Map.Entry<String, String> variable : environment.entrySet()) {
            if (variable.getKey().startsWith("RTDEBUG_")) {
                run.settings.setProperty("variable." + variable.getKey(), variable.getValue());
            }
        }
        PrivateFiles.createFile(folder.resolve(SETTINGS));
        try (OutputStream out = Files.newOutputStream(folder.resolve(SETTINGS));
                InputStream script = RunFolder.class.getResourceAsStream("init.gradle")) {
            run.settings.store(out, null);
            Files.copy(Objects.requireNonNull(script), run.gradleScript().toPath());
            // Make the script differ for each run. Gradle's configuration cache would otherwise reuse the flags of an
            // earlier run, whose folder is gone.
            String stamp = "// Run " + ProcessHandle.current().pid() + " at " + Instant.now() + "\n";
            Files.writeString(run.gradleScript().toPath(), stamp, StandardOpenOption.APPEND);
        }
        return run;
    }

    /** Returns the folder of the run that started this JVM, or null if there is no such run or it is over. */
    public static @Nullable RunFolder ofThisJvm() {
        File folder = new File(System.getProperty(PROPERTY, ""));
        File file = new File(folder, SETTINGS);
        // Check that the settings file can be trusted: the options in it can run code, and another user could have
        // created the folder again since the run ended.
        if (!folder.isAbsolute() || !file.isFile() || TextFiles.whyUntrusted(file.toPath()) != null) {
            return null;
        }
        try (InputStream in = new FileInputStream(file)) {
            Properties settings = new Properties();
            settings.load(in);
            return new RunFolder(folder, settings);
        } catch (IOException justEnded) {
            return null;
        }
    }

    /** Returns the folder in which the user typed the command. */
    public File workingFolder() {
        return new File(settings.getProperty("folder"));
    }

    /** Returns the agent's options, each as {@code key=value}. */
    public List<String> options() {
        List<String> options = new ArrayList<>();
        while (settings.containsKey("option." + options.size())) {
            options.add(settings.getProperty("option." + options.size()));
        }
        return options;
    }

    /** Returns the text that the run has added to {@code JAVA_TOOL_OPTIONS}. */
    public String flags() {
        return settings.getProperty("flags", "");
    }

    /** Returns whether the user types at a terminal. It is false if the console reads its lines from standard input. */
    public boolean isInteractive() {
        return Boolean.parseBoolean(settings.getProperty("interactive"));
    }

    public boolean isForEditor() {
        return Boolean.parseBoolean(settings.getProperty("editor"));
    }

    public Path socket() {
        return new File(folder, "s").toPath();
    }

    public File gradleScript() {
        return new File(folder, "init.gradle");
    }

    public Journal journal() {
        return new Journal(new File(folder, "journal"));
    }

    public boolean isOver() {
        return !folder.exists();
    }

    /** Returns how many times the user has asked for a pause. Each request appends one byte to a file. */
    public long pauses() {
        return new File(folder, "pauses").length();
    }

    void askForPause() throws IOException {
        Files.write(
                new File(folder, "pauses").toPath(), new byte[1], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }

    /** Returns whether the console of a stopped JVM is using the keyboard. */
    public boolean isKeyboardTaken() {
        return new File(folder, "taken").exists();
    }

    void setKeyboardTaken(boolean taken) {
        try {
            if (taken) {
                Files.write(new File(folder, "taken").toPath(), new byte[0]);
            } else {
                Files.deleteIfExists(new File(folder, "taken").toPath());
            }
        } catch (IOException unwritable) {
            // Carry on. At worst, a build tool does not learn that the keyboard is taken, and reads some of the
            // keystrokes that are meant for the console.
        }
    }

    void delete() {
        for (File file : Objects.requireNonNullElse(folder.listFiles(), new File[0])) {
            file.delete();
        }
        folder.delete();
    }
}
