package io.rtdebug.console.complete;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.model.Classes;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLClassLoader;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Lists packages and their classes for tab completion. Class loaders cannot list their contents, so this class reads
 * the modules of the JDK and the entries of the class path itself.
 */
public final class ClassIndex {
    private final Classes classes;
    private final Map<String, Map<String, Set<String>>> byEntry = new ConcurrentHashMap<>();

    public ClassIndex(Classes classes) {
        this.classes = classes;
    }

    /** Returns the simple names of the top-level classes in a package. The package name is written with dots. */
    public Stream<String> classesIn(String packageName, ClassLoader loader) {
        Stream<String> ofModules = ModuleLayer.boot().modules().stream()
                .filter(module -> module.getPackages().contains(packageName))
                .flatMap(module -> byEntry
                        .computeIfAbsent(module.getName(), ClassIndex::readModule)
                        .getOrDefault(packageName, Set.of())
                        .stream());
        return Stream.concat(
                        ofModules, application(loader).flatMap(it -> it.getOrDefault(packageName, Set.of()).stream()))
                .distinct();
    }

    /**
     * Returns the next name segment of each package below {@code parent}, such as {@code util} for {@code java}. If
     * {@code parent} is empty, returns the first segment of every package.
     */
    public Stream<String> packagesIn(String parent, ClassLoader loader) {
        String prefix = parent.isEmpty() ? "" : parent + ".";
        Stream<String> ofModules = ModuleLayer.boot().modules().stream()
                .flatMap(module -> module.getPackages().stream()
                        .filter(it -> module.isExported(it) || module.getClassLoader() == loader));
        return Stream.concat(ofModules, application(loader).flatMap(it -> it.keySet().stream()))
                .filter(name -> name.startsWith(prefix) && !name.isEmpty())
                .map(name -> name.substring(prefix.length()).split("\\.", -1)[0])
                .distinct();
    }

    /** Returns the qualified names of the program's top-level classes, whether or not they have been loaded. */
    public Stream<String> applicationClasses(ClassLoader loader) {
        return application(loader)
                .flatMap(packages -> packages.entrySet().stream())
                .flatMap(it ->
                        it.getValue().stream().map(name -> it.getKey().isEmpty() ? name : it.getKey() + "." + name))
                .distinct();
    }

    private Stream<Map<String, Set<String>>> application(ClassLoader loader) {
        Stream<String> ofLoaders = Stream.iterate(loader, Objects::nonNull, ClassLoader::getParent)
                .flatMap(it -> it instanceof URLClassLoader urls ? Arrays.stream(urls.getURLs()) : Stream.empty())
                .filter(url -> url.getProtocol().equals("file"))
                .map(url -> URLDecoder.decode(url.getPath().replace("+", "%2B"), StandardCharsets.UTF_8));
        Stream<String> entries = Stream.concat(
                Arrays.stream(System.getProperty("java.class.path", "").split(File.pathSeparator)), ofLoaders);
        Stream<String> loaded = classes.loaded().stream()
                .filter(it ->
                        it.getClassLoader() != null && it.getClassLoader() != ClassLoader.getPlatformClassLoader())
                .map(it -> it.getName().replace('.', '/') + ".class");
        return Stream.concat(
                entries.filter(it -> !it.isEmpty()).map(it -> byEntry.computeIfAbsent(it, ClassIndex::readEntry)),
                Stream.of(group(loaded)));
    }

    private static Map<String, Set<String>> readModule(String name) {
        try (var reader = ModuleLayer.boot()
                        .configuration()
                        .findModule(name)
                        .orElseThrow()
                        .reference()
                        .open();
                Stream<String> files = reader.list()) {
            return group(files);
        } catch (IOException unreadable) {
            return Map.of();
        }
    }

    private static Map<String, Set<String>> readEntry(String entry) {
        try {
            Path root = Path.of(entry);
            if (Files.isDirectory(root)) {
                // The search is limited because a class path entry may be as large as a user's home folder.
                try (Stream<Path> files = Files.walk(root, 16)) {
                    return group(files.limit(100_000)
                            .map(it -> root.relativize(it).toString().replace(File.separatorChar, '/')));
                }
            }
            try (ZipFile jar = new ZipFile(entry)) {
                return group(jar.stream().map(ZipEntry::getName));
            }
        } catch (IOException | UncheckedIOException | InvalidPathException unreadable) {
            return Map.of();
        }
    }

    private static Map<String, Set<String>> group(Stream<String> files) {
        return files.filter(it -> it.endsWith(".class") && !it.contains("$") && !it.contains("-"))
                .map(it -> it.substring(0, it.length() - ".class".length()))
                .collect(Collectors.groupingBy(
                        it -> ClassHeader.packageOf(it).replace('/', '.'),
                        Collectors.mapping(it -> it.substring(it.lastIndexOf('/') + 1), Collectors.toSet())));
    }
}
