package io.rtdebug.agent.reload.build;

import io.rtdebug.console.files.TextFiles;
import io.rtdebug.console.files.UserPaths;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds libraries in the local caches of Maven and Gradle. It downloads nothing. */
final class Repositories {
    private final List<Path> maven;
    private final Path gradle;

    Repositories(List<Path> maven, Path gradle) {
        this.maven = maven;
        this.gradle = gradle;
    }

    static Repositories ofThisUser() {
        String home = System.getProperty("user.home");
        // Surefire sets the localRepository property.
        List<Path> maven = Stream.of(
                        System.getProperty("maven.repo.local"),
                        System.getProperty("localRepository"),
                        fromSettings(home),
                        home + "/.m2/repository")
                .filter(Objects::nonNull)
                .flatMap(it -> Stream.ofNullable(UserPaths.parse(it)))
                .toList();
        String gradleHome = Objects.requireNonNullElse(System.getenv("GRADLE_USER_HOME"), home + "/.gradle");
        return new Repositories(
                maven,
                Objects.requireNonNullElse(UserPaths.parse(gradleHome), Path.of(".gradle"))
                        .resolve("caches/modules-2/files-2.1"));
    }

    private static @Nullable String fromSettings(String home) {
        String settings = textOf(new File(home, ".m2/settings.xml")).replaceAll("(?s)<!--.*?-->", "");
        Matcher named =
                Pattern.compile("<localRepository>(.*?)</localRepository>").matcher(settings);
        return named.find() ? named.group(1).strip().replace("${user.home}", home) : null;
    }

    /** Returns the text of a file, or an empty string if there is no such file. */
    static String textOf(File file) {
        return file.isFile() ? TextFiles.read(file, 4 * 1024 * 1024) : "";
    }

    /**
     * Returns the artifact's file in the local caches, or null if there is none. If the artifact has no version, or a
     * version range, the newest cached version is used.
     */
    @Nullable
    Path find(Artifact artifact, String extension) {
        Stream<File> folders = Stream.concat(
                maven.stream()
                        .map(it -> new File(it.toFile(), artifact.group().replace('.', '/') + "/" + artifact.name())),
                Stream.of(new File(gradle.toFile(), artifact.group() + "/" + artifact.name())));
        return folders.flatMap(Repositories::children)
                .filter(it ->
                        !artifact.version().matches("[\\w.-]+") || it.getName().equals(artifact.version()))
                .sorted(Comparator.comparing((File it) -> padded(it.getName())).reversed())
                // Gradle keeps each file in a subfolder that is named after the file's hash.
                .flatMap(version -> Stream.concat(Stream.of(version), children(version))
                        .map(it -> new File(it, artifact.name() + "-" + version.getName() + "." + extension)))
                .filter(File::isFile)
                .map(File::toPath)
                .findFirst()
                .orElse(null);
    }

    private static Stream<File> children(File folder) {
        return Stream.ofNullable(folder.listFiles(File::isDirectory)).flatMap(Arrays::stream);
    }

    private static String padded(String version) {
        return Pattern.compile("\\d+")
                .matcher(version)
                .replaceAll(it -> "0".repeat(Math.max(0, 9 - it.group().length())) + it.group());
    }

    /** Returns the cached jars of the given libraries and of their transitive dependencies. */
    List<Path> withDependencies(List<Artifact> wanted) {
        List<Artifact> open = new ArrayList<>(wanted);
        Set<String> seen = new HashSet<>();
        List<Path> jars = new ArrayList<>();
        for (int i = 0; i < open.size(); i++) {
            Artifact artifact = open.get(i);
            Path jar = seen.add(artifact.group() + ":" + artifact.name()) ? find(artifact, "jar") : null;
            Pom pom = jar == null ? null : Pom.read(find(artifact, "pom"), this);
            jars.addAll(Stream.ofNullable(jar).toList());
            open.addAll(
                    pom == null
                            ? List.of()
                            : pom.dependencies((scope, isOptional) -> !isOptional && scope.matches("compile|runtime")));
        }
        return jars;
    }
}
