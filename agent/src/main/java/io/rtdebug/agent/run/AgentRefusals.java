package io.rtdebug.agent.run;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the JVM flags that can make a JVM refuse to start with an agent. Such a JVM exits before any of our code has
 * run, so all that can be done is to search the places that its flags may have come from.
 */
final class AgentRefusals {
    private static final Pattern FLAG = Pattern.compile(
            "-XX:ArchiveClassesAtExit|-XX:\\+AutoCreateSharedArchive|-XX:\\+RecordDynamicDumpInfo|-Xshare:dump"
                    + "|-XX:AOTMode=on\\b|-Djava\\.system\\.class\\.loader");
    private static final List<String> BUILD_FILES =
            List.of("pom.xml", ".mvn/jvm.config", "build.gradle", "build.gradle.kts", "gradle.properties");
    private static final int LONGEST_FILE = 1 << 20;

    private AgentRefusals() {}

    /**
     * Returns the flags found in a command's words, its environment, the scripts and argument files that the command
     * names, and the Maven and Gradle build files.
     */
    static List<String> flagsOf(ProcessBuilder command) {
        File folder = Objects.requireNonNullElse(command.directory(), new File("").getAbsoluteFile());
        Stream<String> files = Stream.concat(command.command().stream(), BUILD_FILES.stream())
                .map(it -> it.startsWith("@") ? it.substring(1) : it)
                .map(it -> textOf(new File(it).isAbsolute() ? new File(it) : new File(folder, it)));
        Stream<String> variables = command.environment().entrySet().stream()
                .filter(it -> it.getKey().endsWith("_OPTS") || it.getKey().endsWith("_OPTIONS"))
                .map(Map.Entry::getValue);
        return Stream.of(command.command().stream(), variables, files)
                .flatMap(it -> it)
                .flatMap(it -> FLAG.matcher(it).results())
                .map(MatchResult::group)
                .distinct()
                .toList();
    }

    private static String textOf(File file) {
        try {
            return file.isFile() && file.length() < LONGEST_FILE
                    ? Files.readString(file.toPath(), StandardCharsets.ISO_8859_1)
                    : "";
        } catch (IOException unreadable) {
            return "";
        }
    }
}
