package io.rtdebug.console.source;

import io.rtdebug.console.files.UserPaths;
import java.io.File;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Guesses the folders and jars that may hold a class's source, from where the class was loaded and from the usual
 * project layouts.
 */
public final class SourceRoots {
    private static final List<String> LANGUAGES = List.of("java", "kotlin", "scala", "groovy");
    private static final List<String> BUILD_FILES =
            List.of("pom.xml", "settings.gradle", "settings.gradle.kts", "build.gradle", "build.gradle.kts");
    /**
     * How many folders to try, going up from a classes folder: enough to get from {@code build/classes/java/main} to
     * the folder of the Maven or Gradle module.
     */
    private static final int LEVELS_UP = 5;

    private static final int MODULE_LEVELS = 3;

    private SourceRoots() {}

    public static boolean isJdk(Class<?> type) {
        return type.getClassLoader() == null || type.getClassLoader() == ClassLoader.getPlatformClassLoader();
    }

    /**
     * Returns the folders and jars to search for source files, likeliest first. The returned paths need not exist.
     *
     * @param classes the folder or jar that the classes were loaded from; null if it is not known
     */
    static Stream<Path> of(@Nullable Path classes) {
        Path work = Path.of("").toAbsolutePath();
        Stream<Path> jars = Stream.ofNullable(classes)
                .filter(it -> it.toString().endsWith(".jar"))
                .flatMap(Libraries::sourceJars);
        Stream<Path> modules = Stream.of(
                        ancestors(classes != null ? classes : mainJar()).limit(LEVELS_UP),
                        Stream.of(work),
                        Stream.of(work).flatMap(it -> modulesIn(projectRoot(it), MODULE_LEVELS)))
                .flatMap(Function.identity());
        return Stream.concat(jars, modules.flatMap(SourceRoots::inModule));
    }

    /**
     * If the class path is a single jar, returns that jar; otherwise returns null. A class from a nested jar has no
     * location in the file system, so this outer jar is used as the class's location.
     */
    private static @Nullable Path mainJar() {
        Path jar = UserPaths.parse(System.getProperty("java.class.path", ""));
        return jar != null && Files.isRegularFile(jar) ? jar.toAbsolutePath() : null;
    }

    private static Stream<Path> ancestors(@Nullable Path path) {
        return Stream.iterate(path, Objects::nonNull, Path::getParent);
    }

    private static boolean isModule(Path folder) {
        return BUILD_FILES.stream().anyMatch(name -> Files.exists(folder.resolve(name)));
    }

    // Returns the outermost folder with a build file, at or a few levels above the working folder. The search for
    // source starts there because a test runs in its own module's folder, and the code under test may be in a sibling
    // module.
    private static Path projectRoot(Path work) {
        return ancestors(work)
                .limit(MODULE_LEVELS + 1)
                .filter(SourceRoots::isModule)
                .reduce((inner, outer) -> outer)
                .orElse(work);
    }

    private static Stream<Path> modulesIn(Path folder, int levels) {
        Stream<Path> inner = children(folder)
                .filter(it -> !String.valueOf(it.getFileName()).matches("\\..*|src|target|build|node_modules"));
        boolean mayHoldMore = levels > 0 && (levels < MODULE_LEVELS || isModule(folder));
        return Stream.concat(
                Stream.of(folder).filter(it -> Files.isDirectory(it.resolve("src"))),
                mayHoldMore ? inner.flatMap(it -> modulesIn(it, levels - 1)) : Stream.empty());
    }

    private static Stream<Path> inModule(Path module) {
        Stream<Path> sets = Stream.concat(
                Stream.of(module.resolve("src/main"), module.resolve("src/test")), children(module.resolve("src")));
        return Stream.of(
                        sets.flatMap(set -> LANGUAGES.stream().map(set::resolve)),
                        Stream.of(module.resolve("src"), module.resolve("test"), module),
                        children(module.resolve("src")),
                        children(module.resolve("generated/sources/annotationProcessor/java")),
                        children(module.resolve("generated-sources")),
                        children(module.resolve("generated-test-sources")))
                .flatMap(Function.identity());
    }

    static Stream<Path> children(Path folder) {
        File[] files = folder.toFile().listFiles(File::isDirectory);
        return files == null
                ? Stream.empty()
                : Arrays.stream(files)
                        .flatMap(it -> Stream.ofNullable(UserPaths.parse(it.getPath())))
                        .sorted();
    }

    /** Returns the folder or jar that a class was loaded from, or null if it was not loaded from the file system. */
    public static @Nullable Path location(@Nullable ProtectionDomain domain) {
        URL url = domain == null || domain.getCodeSource() == null
                ? null
                : domain.getCodeSource().getLocation();
        if (url == null || !url.getProtocol().equals("file")) {
            return null;
        }
        try {
            return Path.of(url.toURI());
        } catch (URISyntaxException | IllegalArgumentException unescaped) {
            return UserPaths.parse(url.getPath());
        }
    }
}
