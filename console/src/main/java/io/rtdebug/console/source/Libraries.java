package io.rtdebug.console.source;

import io.rtdebug.console.files.UserPaths;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.function.Function;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Reads the metadata of jars, to find their versions and their source jars. */
public final class Libraries {
    private Libraries() {}

    /**
     * Describes where the program's code comes from. Returns a line of text for each class path entry, for each other
     * place that one of the given classes was loaded from, and for each module.
     */
    public static Stream<String> describe(List<Class<?>> loaded) {
        Stream<Path> classPath = Arrays.stream(
                        System.getProperty("java.class.path", "").split(File.pathSeparator))
                .filter(it -> !it.isEmpty())
                .map(Path::of);
        Stream<String> places = Stream.concat(
                classPath.map(it -> describe(it.toAbsolutePath().normalize())),
                loaded.stream()
                        .filter(it -> !it.getModule().isNamed())
                        .map(Class::getProtectionDomain)
                        .distinct()
                        .flatMap(Libraries::describe));
        Stream<String> modules = Stream.concat(
                        ModuleLayer.boot().modules().stream(), loaded.stream().map(Class::getModule))
                .filter(Module::isNamed)
                .map(it -> (it.getName() + " " + it.getDescriptor().rawVersion().orElse("")).strip() + "  (module)")
                .sorted();
        return Stream.concat(places, modules).distinct();
    }

    private static Stream<String> describe(ProtectionDomain domain) {
        Path file = SourceRoots.location(domain);
        URL url = domain.getCodeSource() == null ? null : domain.getCodeSource().getLocation();
        return file != null ? Stream.of(describe(file)) : Stream.ofNullable(url).map(URL::toString);
    }

    private static String describe(Path place) {
        if (!Files.isRegularFile(place)) {
            return place.toString();
        }
        String version = coordinates(place).stream()
                .findFirst()
                .map(it -> it.getProperty("version"))
                .orElseGet(() -> manifestVersion(place));
        return (place.getFileName() + " " + version).strip() + "  (" + place.getParent() + ")";
    }

    private static String manifestVersion(Path jar) {
        try (JarFile file = new JarFile(jar.toFile(), false)) {
            Manifest manifest = file.getManifest();
            return Stream.of("Implementation-Version", "Bundle-Version")
                    .flatMap(key -> Stream.ofNullable(
                            manifest == null
                                    ? null
                                    : manifest.getMainAttributes().getValue(key)))
                    .findFirst()
                    .orElse("");
        } catch (IOException notAJar) {
            return "";
        }
    }

    /** Returns the Maven {@code pom.properties} of each artifact in a jar. The jar's own artifact comes first. */
    private static List<Properties> coordinates(Path jar) {
        List<Properties> found = new ArrayList<>();
        try (ZipFile file = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : file.stream()
                    .filter(it -> it.getName().matches("META-INF/maven/.*/pom\\.properties"))
                    .toList()) {
                Properties properties = new Properties();
                properties.load(file.getInputStream(entry));
                if (Stream.of("groupId", "artifactId", "version").allMatch(properties::containsKey)) {
                    found.add(
                            String.valueOf(jar.getFileName()).startsWith(properties.getProperty("artifactId"))
                                    ? 0
                                    : found.size(),
                            properties);
                }
            }
        } catch (IOException | IllegalArgumentException notAJar) {
            return List.of();
        }
        return found;
    }

    /**
     * Returns the places where a jar's sources may be: beside it, in Gradle's cache, in the local Maven repository, or
     * in the jar itself.
     */
    static Stream<Path> sourceJars(Path jar) {
        String name = String.valueOf(jar.getFileName()).replaceFirst("\\.jar$", "-sources.jar");
        String repository = System.getProperty("maven.repo.local", System.getProperty("user.home") + "/.m2/repository");
        Stream<Path> inGradleCache = Stream.ofNullable(jar.getParent())
                .flatMap(it -> Stream.ofNullable(it.getParent()))
                .flatMap(SourceRoots::children)
                .map(it -> it.resolve(name));
        Stream<Path> inRepository = Stream.of(jar)
                .flatMap(it -> coordinates(it).stream())
                .map(it -> String.join(
                        "/",
                        repository,
                        it.getProperty("groupId").replace('.', '/'),
                        it.getProperty("artifactId"),
                        it.getProperty("version"),
                        it.getProperty("artifactId") + "-" + it.getProperty("version") + "-sources.jar"))
                .flatMap(it -> Stream.ofNullable(UserPaths.parse(it)));
        return Stream.of(Stream.of(jar.resolveSibling(name)), inGradleCache, inRepository, Stream.of(jar))
                .flatMap(Function.identity());
    }
}
