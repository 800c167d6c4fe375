package io.rtdebug.it.real;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs Maven builds, with the same Maven installation that is running these tests. */
final class Maven {
    static final Path REPOSITORY =
            Path.of(System.getProperty("rtdebug.repository", System.getProperty("user.home") + "/.m2/repository"));

    private Maven() {}

    static List<String> command(Path repository, String... arguments) {
        String home = System.getProperty("maven.home");
        List<String> command = new ArrayList<>();
        command.add(home == null ? "mvn" : Path.of(home, "bin", "mvn").toString());
        command.add("-Dmaven.repo.local=" + repository);
        command.addAll(List.of(arguments));
        return command;
    }

    /** Builds a project. The deadline is long, since the first build has to download Maven's plugins. */
    static void build(Path project, Path repository, String... arguments) {
        List<String> command = command(repository, arguments);
        command.addAll(List.of("-B", "-q"));
        ProcessBuilder builder = new ProcessBuilder(command).directory(project.toFile());
        builder.environment().put("JAVA_HOME", Jdk.running().home().toString());
        builder.environment().merge("MAVEN_OPTS", "-XX:TieredStopAtLevel=1", (theirs, ours) -> theirs + " " + ours);
        try (Session maven = Session.start(builder)) {
            maven.endInput()
                    .process()
                    .onExit()
                    .orTimeout(15, TimeUnit.MINUTES)
                    .exceptionally(late -> null)
                    .join();
            maven.awaitExit(0);
        }
    }

    /** Copies a project without its {@code target} folders. */
    static void copy(Path from, Path to) throws IOException {
        if (!Files.isDirectory(from)) {
            Files.createDirectories(to.getParent());
            Files.copy(from, to, StandardCopyOption.REPLACE_EXISTING, StandardCopyOption.COPY_ATTRIBUTES);
        } else if (!from.endsWith("target")) {
            try (Stream<Path> entries = Files.list(from)) {
                for (Path entry : entries.toList()) {
                    copy(entry, to.resolve(entry.getFileName()));
                }
            }
        }
    }
}
