package io.rtdebug.agent;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.rtdebug.agent.cli.CommandLine;
import io.rtdebug.agent.config.Options;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Checks that the public classes, options and command line match {@code released-api.txt}. A line of that file is never
 * changed or removed; each addition to the API gets a new line.
 */
class ReleasedApiTest {
    private static final Set<String> PUBLIC_PACKAGES =
            Set.of("io.rtdebug", "io.rtdebug.console.plugin", "io.rtdebug.junit");

    private static List<String> listed(String kind) throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/released-api.txt")).stream()
                .filter(it -> it.startsWith(kind + " "))
                .map(it -> it.substring(kind.length() + 1))
                .toList();
    }

    @Test
    void classesAndMembersAreAsListed() throws IOException {
        JavaClasses code = new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .withImportOption(file -> !file.contains("/rtdebug/agent/")
                        && (!file.contains("/rtdebug/console/") || file.contains("/plugin/")))
                .importPackages("io.rtdebug");
        Stream<String> declarations = code.stream()
                .filter(it -> PUBLIC_PACKAGES.contains(it.getPackageName()))
                .map(JavaClass::reflect)
                .filter(it -> Modifier.isPublic(it.getModifiers()))
                .flatMap(ReleasedApiTest::declarations);
        assertThat(declarations).containsExactlyInAnyOrderElementsOf(listed("java"));
    }

    private static Stream<String> declarations(Class<?> type) {
        Stream<String> members = Stream.of(
                        Arrays.stream(type.getDeclaredFields()).map(Field::toGenericString),
                        Arrays.stream(type.getDeclaredConstructors()).map(it -> it.toGenericString()),
                        Arrays.stream(type.getDeclaredMethods()).map(Method::toGenericString))
                .flatMap(Function.identity())
                .filter(it -> it.startsWith("public ") || it.startsWith("protected "));
        Stream<String> supertypes =
                Arrays.stream(type.getInterfaces()).map(it -> type.getName() + " is a " + it.getName());
        return Stream.of(Stream.of(type.toGenericString()), supertypes, members).flatMap(Function.identity());
    }

    @Test
    void optionsAreAsListed() throws IOException {
        assertThat(Options.KEYS).containsExactlyInAnyOrderElementsOf(listed("option"));
    }

    @Test
    void theCommandLineIsAsListed() throws IOException {
        assertThat(CommandLine.words()).containsExactlyInAnyOrderElementsOf(listed("argument"));
    }
}
