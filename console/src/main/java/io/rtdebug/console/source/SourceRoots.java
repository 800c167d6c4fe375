package io.rtdebug.console.source;

import java.io.File;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where the source of a class may be, going by where the class is and by the usual layouts. */
final class SourceRoots {
    private static final List<String> LANGUAGES = List.of("java", "kotlin", "scala", "groovy");
    /** From build/classes/java/main up to the module. */
    private static final int LEVELS_UP = 5;

    private SourceRoots() {}

    /** Folders and jars, likeliest first; they need not exist. */
    static Stream<Path> of(@Nullable Path classes) {
        Stream<Path> nearClasses = Stream.iterate(classes, Objects::nonNull, Path::getParent)
                .limit(LEVELS_UP)
                .flatMap(SourceRoots::inModule);
        return Stream.concat(nearClasses, inModule(Path.of("").toAbsolutePath()));
    }

    private static Stream<Path> inModule(Path module) {
        Stream<Path> sets = Stream.concat(
                Stream.of(module.resolve("src/main"), module.resolve("src/test")), children(module.resolve("src")));
        return Stream.of(
                        sets.flatMap(set -> LANGUAGES.stream().map(set::resolve)),
                        Stream.of(module.resolve("src"), module.resolve("test"), module),
                        children(module.resolve("src")),
                        children(module.resolve("generated-sources")))
                .flatMap(Function.identity());
    }

    static Stream<Path> children(Path folder) {
        File[] files = folder.toFile().listFiles(File::isDirectory);
        return files == null
                ? Stream.empty()
                : Arrays.stream(files).map(File::toPath).sorted();
    }

    /** The folder or jar that a class was loaded from, if it is a file. */
    static @Nullable Path location(@Nullable ProtectionDomain domain) {
        URL url = domain == null || domain.getCodeSource() == null
                ? null
                : domain.getCodeSource().getLocation();
        if (url == null || !url.getProtocol().equals("file")) {
            return null;
        }
        try {
            return Path.of(url.toURI());
        } catch (URISyntaxException | IllegalArgumentException unescaped) {
            return Path.of(url.getPath());
        }
    }
}
