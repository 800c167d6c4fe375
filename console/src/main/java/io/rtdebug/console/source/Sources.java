package io.rtdebug.console.source;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.files.TextFiles;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.reload.Edits;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Finds the source files of the program's classes. It is thread-safe. */
public final class Sources {
    private static final int MAX_BYTES = 16 * 1024 * 1024;

    private final List<Path> given;
    private final Map<String, Optional<SourceFile>> known = new ConcurrentHashMap<>();

    private final Map<String, Long> reloaded = new ConcurrentHashMap<>();
    private final long programStart;
    private final DecompiledSources decompiled;

    /**
     * Creates a finder with an empty cache.
     *
     * @param given the source folders and jars to search first
     * @param programStart when the program started, in milliseconds since 1970
     */
    public Sources(List<Path> given, long programStart, Classes classes) {
        decompiled = new DecompiledSources(classes);
        this.programStart = programStart;
        this.given = given;
    }

    /** Returns the file that a class was compiled from, or null if it is not found. */
    public @Nullable SourceFile of(Class<?> type, @Nullable String fileName) {
        if (fileName == null || !SourceRoots.isJdk(type)) {
            return fileName == null ? null : of(type.getName().replace('.', '/'), fileName, type.getProtectionDomain());
        }
        String path = type.getModule().getName() + "/" + type.getPackageName().replace('.', '/') + "/" + fileName;
        Stream<Path> zips =
                Stream.concat(given.stream(), Stream.of(Path.of(System.getProperty("java.home"), "lib", "src.zip")));
        return known.computeIfAbsent(
                        path,
                        key -> zips.flatMap(zip -> Stream.ofNullable(read(zip, path)))
                                .findFirst())
                .orElse(null);
    }

    public DecompiledSources decompiled() {
        return decompiled;
    }

    /** Returns the usual name of a class's source file, for a class file that does not name its source. */
    public static String usualFileName(String internalName) {
        return internalName.substring(internalName.lastIndexOf('/') + 1).replaceFirst("(?<=.)\\$.*", "") + ".java";
    }

    /** Returns the message that tells the user that a class's source was not found. */
    public static String notFound(Class<?> type) {
        return "the source of " + type.getName() + " was not found; name its folder or jar with the option sources=";
    }

    /**
     * Reads a source file.
     *
     * @throws Refusal if the file cannot be read
     */
    public static SourceFile read(Path file) {
        return new SourceFile(
                file.toAbsolutePath().normalize().toString(),
                TextFiles.read(file.toFile(), MAX_BYTES),
                file.toFile().lastModified());
    }

    /** Returns whether the source file has been saved since the running version of the given class was compiled. */
    public boolean isNewerThanClass(SourceFile file, Class<?> type) {
        return isNewerThanClass(
                file.name(), file.modified(), Edits.host(type).getName().replace('.', '/'), type.getProtectionDomain());
    }

    /**
     * Like {@link #isNewerThanClass(SourceFile, Class)}, for a class that need not be loaded.
     *
     * @param modified when the file was saved; 0 for an entry of a jar
     */
    public boolean isNewerThanClass(
            String path, long modified, String internalName, @Nullable ProtectionDomain domain) {
        Long taken = reloaded.get(path);
        if (taken != null) {
            return taken != modified;
        }
        Path classes = SourceRoots.location(domain);
        File classFile = classes == null
                ? null
                : Files.isDirectory(classes) ? new File(classes.toFile(), internalName + ".class") : classes.toFile();
        long compiled = classFile == null ? 0 : classFile.lastModified();
        // Compare with the program's start time too, as a build may have replaced the class file since the class was
        // loaded.
        return (compiled > 0 && modified > compiled) || modified > programStart;
    }

    /** Returns the folders that may hold source files for the given folder or jar of classes, likeliest first. */
    public Stream<Path> folders(@Nullable Path classes) {
        return Stream.concat(given.stream(), SourceRoots.of(classes))
                .filter(Files::isDirectory)
                .map(it -> it.toAbsolutePath().normalize());
    }

    /**
     * Returns whether the {@code reload} command has put any version of the given source file into the running program.
     */
    public boolean wasReloaded(String path) {
        return reloaded.containsKey(path);
    }

    /** Notes that the program now runs this version of a file. */
    public void markReloaded(SourceFile file) {
        reloaded.put(file.name(), file.modified());
        known.values().removeIf(Optional::isEmpty);
        decompiled.forget();
    }

    /** Like {@link #of(Class, String)}, for a class that is not defined yet. */
    public @Nullable SourceFile of(String internalName, String fileName, @Nullable ProtectionDomain domain) {
        String path = internalName.substring(0, internalName.lastIndexOf('/') + 1) + fileName;
        Path classes = SourceRoots.location(domain);
        return known.compute(
                        classes + "!" + path,
                        (key, old) ->
                                old != null && old.stream().allMatch(Sources::isCurrent) ? old : search(path, classes))
                .orElse(null);
    }

    private static boolean isCurrent(SourceFile file) {
        return file.modified() == 0 || file.modified() == new File(file.name()).lastModified();
    }

    private Optional<SourceFile> search(String path, @Nullable Path classes) {
        String folders = path.substring(0, path.lastIndexOf('/') + 1);
        String packageName = folders.replace('/', '.').replaceFirst("\\.$", "");
        Supplier<Stream<Path>> roots = () -> Stream.concat(given.stream(), SourceRoots.of(classes));
        // Look in the package's folders first, and then directly in each source folder or jar. In both cases the file
        // must declare the class's package.
        return Stream.of(path, path.substring(folders.length()))
                .flatMap(relative -> roots.get().flatMap(root -> Stream.ofNullable(read(root, relative))))
                .filter(file -> file.outline().packageName().equals(packageName))
                .findFirst();
    }

    private static @Nullable SourceFile read(Path root, String path) {
        File file = new File(root.toFile(), path);
        try {
            if (file.isFile()) {
                return read(file.toPath());
            }
            if (!Files.isRegularFile(root) || !root.toString().matches(".*\\.(jar|zip)")) {
                return null;
            }
            try (ZipFile jar = new ZipFile(root.toFile())) {
                ZipEntry entry = jar.getEntry(path);
                return entry == null
                        ? null
                        : new SourceFile(
                                root + "!/" + path,
                                TextFiles.decode(jar.getInputStream(entry).readNBytes(MAX_BYTES)),
                                0);
            }
        } catch (IOException | Refusal | InvalidPathException unreadable) {
            return null;
        }
    }
}
