package io.rtdebug.agent.reload;

import io.rtdebug.agent.reload.fit.ClassFiles;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.Sources;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the class files that a build has written since the program started, and that no reload has applied yet. */
final class RebuiltClasses {
    private final Sources sources;
    private final long programStart;

    /** The modification time that each class file had when a reload applied it. */
    private final Map<File, Long> taken = new HashMap<>();

    private final Map<File, Long> offered = new HashMap<>();

    RebuiltClasses(Sources sources, long programStart) {
        this.sources = sources;
        this.programStart = programStart;
    }

    /**
     * Returns the rebuilt classes, grouped by source file. Each result has {@link FileVersion#isAskedFor} false, so it
     * is reported as reloaded only if its code has changed. A build may rewrite a class file without changing it.
     */
    List<FileVersion> find(List<ProjectFiles.BuildFolder> folders) {
        offered.clear();
        return folders.stream().flatMap(it -> findIn(it.path(), it.target())).toList();
    }

    /**
     * Marks the files from the last call of {@link #find} as applied, so that they are not found again until they are
     * rewritten.
     */
    void markTaken() {
        taken.putAll(offered);
    }

    private Stream<FileVersion> findIn(Path root, Target target) {
        Map<String, File> files = FolderWalk.files(root, ".class", (folder, name) -> true);
        Set<String> packages = files.keySet().stream()
                .filter(it -> isNew(Objects.requireNonNull(files.get(it))))
                .map(ClassHeader::packageOf)
                .collect(Collectors.toSet());

        // Whole packages are read, since all classes of a source file are needed even if only some were rewritten.
        Map<String, byte[]> classes = new HashMap<>();
        files.forEach((name, file) -> classes.compute(
                name, (key, none) -> packages.contains(ClassHeader.packageOf(name)) ? read(name, file) : null));
        return FileVersion.bySourceFile(classes).entrySet().stream().flatMap(group -> {
            List<File> written = group.getValue().keySet().stream()
                    .map(files::get)
                    .filter(this::isNew)
                    .toList();
            written.forEach(it -> offered.put(it, it.lastModified()));
            String fileName = new File(group.getKey()).getName();
            SourceFile source = written.isEmpty()
                    ? null
                    : sources.of(group.getValue().keySet().iterator().next(), fileName, target.domain);
            boolean isUsable = written.stream().anyMatch(it -> source == null || it.lastModified() >= source.modified())
                    // Eclipse's compiler writes a class file even for source that has errors.
                    && group.getValue().values().stream()
                            .noneMatch(it -> PreviousClasses.mentions(it, "Unresolved compilation problem"));
            return Stream.of(new FileVersion(fileName, source, target, group.getValue(), false))
                    .filter(it -> isUsable);
        });
    }

    private boolean isNew(File file) {
        long written = file.lastModified();
        return written > programStart && taken.getOrDefault(file, 0L) != written;
    }

    /**
     * Returns the file's bytes, or null if the file is not a class file of the named class. That happens when the build
     * is still writing the file, or when the folder does not match the class's package.
     */
    private static byte @Nullable [] read(String name, File file) {
        try (InputStream in = new FileInputStream(file)) {
            byte[] bytes = in.readAllBytes();
            return ClassFiles.header(bytes).name.equals(name) ? bytes : null;
        } catch (IOException | IllegalArgumentException | IndexOutOfBoundsException unreadable) {
            return null;
        }
    }
}
