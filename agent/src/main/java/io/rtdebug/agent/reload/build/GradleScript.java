package io.rtdebug.agent.reload.build;

import io.rtdebug.console.files.TextFiles;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds the compile-only libraries and annotation processors in a Gradle build script, by matching the usual ways of
 * declaring them. The script is never run.
 */
final class GradleScript {
    static final List<String> NAMES = List.of("build.gradle", "build.gradle.kts");

    private static final int LEVELS_UP = 4;
    private static final Pattern DEPENDENCY =
            Pattern.compile("\\b(\\w*(?:[cC]ompileOnly(?:Api)?|[aA]nnotationProcessor))\\b[ (]+([^\\n;]+)");
    private static final Pattern QUOTED = Pattern.compile("[\"']([^\"'\\n]*)[\"']");
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{?(?:\\w+\\.)*?(\\w+)(?:}|(?![\\w.]))");
    private static final Pattern FROM_CATALOG = Pattern.compile("libs\\.([\\w.]+)");

    private final Path module;
    private final Repositories repositories;
    private final String script;
    private final String properties;
    private final String catalog;

    /**
     * Reads the scripts in the module's folder and in the folders above it, since a root project often configures all
     * of its subprojects.
     */
    GradleScript(Path module, Repositories repositories) {
        this.module = module;
        this.repositories = repositories;
        script = read(NAMES).replaceAll("(?s)/\\*\\s.*?\\*/", "").replaceAll("(?m)(^|\\s)//.*", "");
        properties = read(List.of("gradle.properties"));
        catalog = read(List.of("gradle/libs.versions.toml"));
    }

    private String read(List<String> names) {
        return Stream.iterate(module, Objects::nonNull, Path::getParent)
                .limit(LEVELS_UP)
                .flatMap(folder -> names.stream().map(folder::resolve))
                .filter(it -> TextFiles.whyUntrusted(it) == null)
                .map(it -> Repositories.textOf(it.toFile()))
                .collect(Collectors.joining("\n"));
    }

    BuildSettings settings() {
        List<Path> libraries = new ArrayList<>();
        List<Path> processors = new ArrayList<>();
        DEPENDENCY
                .matcher(script)
                .results()
                .forEach(
                        it -> (it.group(1).endsWith("Processor") ? processors : libraries).addAll(jarsOf(it.group(2))));

        // Spring Boot's Gradle plugin adds -parameters without the script naming it.
        Stream<String> implied =
                Stream.of("-parameters").filter(it -> script.matches("(?s).*[\"']org\\.springframework\\.boot[\"'].*"));
        Matcher release = Pattern.compile("\\brelease\\s*(?:=|\\.set\\()\\s*(\\d{1,3})\\b")
                .matcher(script);
        return new BuildSettings(
                libraries,
                processors,
                Stream.concat(implied, quoted(script).stream().filter(BuildSettings::matters))
                        .toList(),
                release.find() ? Integer.parseInt(release.group(1)) : 0);
    }

    private List<Path> jarsOf(String declaration) {
        Matcher alias = FROM_CATALOG.matcher(declaration);
        List<String> parts = quoted(declaration);
        if (declaration.startsWith("files")) {
            return parts.stream()
                    .map(it -> new File(it).isAbsolute() ? new File(it) : new File(module.toFile(), it))
                    .filter(File::exists)
                    .map(File::toPath)
                    .toList();
        }

        List<String> coordinates = declaration.startsWith("group")
                ? List.of(String.join(":", parts))
                : parts.isEmpty() && alias.find() ? List.of(inCatalog(alias.group(1))) : parts;
        return repositories.withDependencies(coordinates.stream()
                .map(it -> (it + "::").split(":", -1))
                .filter(it -> !it[1].isEmpty())
                .map(it -> new Artifact(it[0], it[1], it[2]))
                .toList());
    }

    private List<String> quoted(String text) {
        return QUOTED.matcher(text)
                .results()
                .map(it -> VARIABLE.matcher(it.group(1))
                        .replaceAll(
                                name -> Matcher.quoteReplacement(valueOf(name.group(1), script + "\n" + properties))))
                .toList();
    }

    /** Returns the simple literal that the text assigns to the name, or an empty string if there is none. */
    private static String valueOf(String name, String text) {
        Matcher assignment = Pattern.compile(
                        "(?<![\\w-])" + Pattern.quote(name) + "\\s*=\\s*[\"']?([\\w.:-]+)[\"']?\\s*(?:[,;}]|$)",
                        Pattern.MULTILINE)
                .matcher(text);
        return assignment.find() ? assignment.group(1) : "";
    }

    private String inCatalog(String alias) {
        int libraries = Math.max(catalog.indexOf("[libraries]"), 0);
        Matcher entry = Pattern.compile("(?m)^\\s*" + alias.replace(".", "[-_.]") + "\\s*=\\s*(.*)")
                .matcher(catalog.substring(libraries));
        String line = entry.find() ? entry.group(1) : "";
        if (!line.startsWith("{")) {
            return String.join("", quoted(line));
        }

        String reference = valueOf("version.ref", line);
        String version = reference.isEmpty()
                ? valueOf("version", line)
                : valueOf(reference, catalog.substring(Math.max(catalog.indexOf("[versions]"), 0)));
        String name = valueOf("module", line);
        return (name.isEmpty() ? valueOf("group", line) + ":" + valueOf("name", line) : name) + ":" + version;
    }
}
