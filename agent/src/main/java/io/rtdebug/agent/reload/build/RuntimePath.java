package io.rtdebug.agent.reload.build;

import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.files.UserPaths;
import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.source.SourceRoots;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Finds the folders and jars that a class loader's classes come from, for use as the compiler's class path. */
final class RuntimePath {
    private static final Pattern NESTED =
            Pattern.compile("(?:BOOT|WEB)-INF/(classes/.+\\.class|lib[\\w-]*/[^/]+\\.jar)");

    private final LoadedClasses classes;
    private final Map<Path, List<Path>> unpacked = new ConcurrentHashMap<>();

    RuntimePath(LoadedClasses classes) {
        this.classes = classes;
    }

    /**
     * Returns the class path for compiling classes of the given loader.
     *
     * @param first where the classes that are being compiled were loaded from; this location comes first in the path
     */
    List<Path> of(ClassLoader loader, @Nullable ProtectionDomain first) {
        List<ClassLoader> loaders =
                Stream.iterate(loader, Objects::nonNull, ClassLoader::getParent).toList();
        Stream<ProtectionDomain> ofLoaders = loaders.stream()
                .flatMap(it -> it instanceof URLClassLoader urls ? Arrays.stream(urls.getURLs()) : Stream.empty())
                .map(it -> new ProtectionDomain(new CodeSource(it, (java.security.CodeSigner[]) null), null));
        Stream<ProtectionDomain> ofLoaded = classes.probeable().stream()
                .filter(it -> loaders.stream().anyMatch(next -> next == it.getClassLoader()))
                .map(Class::getProtectionDomain)
                .distinct();

        return Stream.of(
                        locations(Stream.ofNullable(first)),
                        SourceRoots.location(first) == null ? fromFatJar().stream() : Stream.<Path>empty(),
                        locations(ofLoaders),
                        launchPaths(),
                        locations(Stream.concat(ofLoaded, Stream.of(Plugin.class.getProtectionDomain()))))
                .flatMap(Function.identity())
                .filter(it -> !it.toString().endsWith(".java"))
                .map(it -> it.toAbsolutePath().normalize())
                .distinct()
                .toList();
    }

    private static Stream<Path> locations(Stream<ProtectionDomain> domains) {
        return domains.flatMap(it -> Stream.ofNullable(SourceRoots.location(it)));
    }

    private static Stream<Path> launchPaths() {
        return Stream.of("java.class.path", "jdk.module.path")
                .flatMap(it -> Arrays.stream(System.getProperty(it, "").split(File.pathSeparator)))
                .filter(it -> !it.isEmpty())
                .flatMap(it -> Stream.ofNullable(UserPaths.parse(it)));
    }

    /**
     * Returns the class folder and the libraries that are nested in the program's Spring Boot jar, unpacked to a
     * temporary folder so that javac can read them. Returns an empty list for any other kind of program.
     */
    List<Path> fromFatJar() {
        return launchPaths()
                .limit(1)
                .filter(Files::isRegularFile)
                .flatMap(it -> unpacked.computeIfAbsent(it, RuntimePath::unpack).stream())
                .toList();
    }

    private static List<Path> unpack(Path jar) {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            List<? extends ZipEntry> entries = zip.stream()
                    .filter(it -> NESTED.matcher(it.getName()).matches()
                            && !it.getName().contains(".."))
                    .toList();
            if (entries.isEmpty()) {
                return List.of();
            }

            Path folder = Files.createTempDirectory("rtdebug-classes");
            List<Path> path = new ArrayList<>(List.of(folder.resolve("classes")));
            for (ZipEntry entry : entries) {
                Path file =
                        folder.resolve(entry.getName().substring(entry.getName().indexOf('/') + 1));
                Files.createDirectories(file.getParent());
                try (InputStream in = zip.getInputStream(entry);
                        OutputStream out = new FileOutputStream(file.toFile())) {
                    in.transferTo(out);
                }
                path.addAll(entry.getName().endsWith(".jar") ? List.of(file) : List.of());
            }
            try (Stream<Path> files = Files.walk(folder)) {
                files.forEach(it -> it.toFile().deleteOnExit());
            }
            return path;
        } catch (IOException e) {
            throw new Refusal("cannot unpack " + jar + " for the compiler (" + e + "); make room in java.io.tmpdir");
        }
    }
}
