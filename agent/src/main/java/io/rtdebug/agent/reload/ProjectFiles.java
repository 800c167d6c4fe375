package io.rtdebug.agent.reload;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.classes.ProgramJars;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.SourceRoots;
import io.rtdebug.console.source.Sources;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Finds the Java source files of the running program, whether their classes are loaded, not loaded yet, or new. A
 * <i>root</i> is a folder that holds a tree of source packages. A <i>target</i> is the class loader, and the folder or
 * jar, that a file's classes belong to.
 */
final class ProjectFiles {
    /**
     * When no class of a source root is loaded, this many of the root's files are looked up in each class loader, to
     * find out whether that loader could load the root's classes.
     */
    private static final int FILES_TRIED = 3;

    private final Sources sources;
    private final long programStart;

    /** The loaded classes, grouped by the internal name of their top-level class. */
    private final Map<String, List<Class<?>>> loaded;

    private final Set<String> packages = new HashSet<>();
    private final List<ProjectFile> all = new ArrayList<>();
    private final List<BuildFolder> besideJars = new ArrayList<>();

    ProjectFiles(LoadedClasses classes, Sources sources, long programStart) {

        this.sources = sources;
        this.programStart = programStart;
        loaded = classes.probeable().stream()
                .collect(Collectors.groupingBy(it -> Type.getInternalName(it).replaceFirst("(?<=[^/])\\$.*", "")));
        for (String name : loaded.keySet()) {
            for (String next = ClassHeader.packageOf(name); !next.isEmpty() && packages.add(next); ) {
                next = ClassHeader.packageOf(next);
            }
        }

        // Only jars in a build folder count, since that is where the project's own modules put their jars. Searching
        // for the sources of hundreds of library jars would be slow.
        Stream<Path> places = loadedClasses()
                .map(Class::getProtectionDomain)
                .distinct()
                .flatMap(it -> Stream.ofNullable(SourceRoots.location(it)))
                .filter(it -> !it.toString().endsWith(".jar")
                        || it.toString().replace('\\', '/').matches(".*/(target|build/libs)/[^/]*"));
        List<Path> roots = Stream.concat(places.distinct().flatMap(sources::folders), sources.folders(null))
                .distinct()
                .toList();
        roots.forEach(it -> addRoot(it, roots));
        addFilesOutOfPlace();
    }

    private Stream<Class<?>> loadedClasses() {
        return loaded.values().stream().flatMap(List::stream);
    }

    /** A folder to which the build writes class files, and the target that those classes belong to. */
    record BuildFolder(Path path, Target target) {}

    List<BuildFolder> buildFolders() {
        Stream<BuildFolder> own = ownTargets().stream()
                .flatMap(it ->
                        Stream.ofNullable(SourceRoots.location(it.domain)).map(path -> new BuildFolder(path, it)));
        return Stream.concat(own, besideJars.stream()).toList();
    }

    /** Returns a target for each pair of class loader and class folder that holds the user's own classes. */
    private List<Target> ownTargets() {
        Set<List<Object>> seen = new HashSet<>();
        // To find duplicates, a loader is identified by its unnamed module, because the program may have overridden the
        // loader's equals.
        return Stream.concat(loadedClasses().map(Target::of), all.stream().map(ProjectFile::target))
                .filter(it -> ClassOrigins.isUnpacked(it.domain)
                        && seen.add(List.of(it.loader.getUnnamedModule(), ProgramJars.location(it.domain))))
                .toList();
    }

    private void addRoot(Path root, List<Path> roots) {
        // A root that is not named "java" or "src", such as the working folder, may hold unrelated folders beside the
        // packages.
        boolean holdsOnlySource = root.endsWith("java") || root.endsWith("src");
        Map<String, File> files = FolderWalk.files(
                root,
                ".java",
                (folder, name) -> packages.contains(name)
                        || (roots.stream()
                                        .noneMatch(it -> it.startsWith(folder.toPath()) && !it.equals(folder.toPath()))
                                && (holdsOnlySource || folder.lastModified() > programStart)));

        List<Target> targets = Target.distinct(files.keySet().stream()
                .flatMap(it -> loaded.getOrDefault(it, List.of()).stream())
                .map(Target::of));
        if (targets.isEmpty() && holdsOnlySource) {
            targets = Target.distinct(Target.distinct(ownTargets().stream()).stream()
                    .flatMap(own -> files.keySet().stream()
                            .limit(FILES_TRIED)
                            .flatMap(it -> Stream.ofNullable(Target.ofFile(own.loader, it)))));
        }
        for (Target target : targets) {
            if (!ClassOrigins.isUnpacked(target.domain) && root.endsWith("src/main/java")) {
                Stream.of("target/classes", "build/classes/java/main")
                        .forEach(it -> besideJars.add(
                                new BuildFolder(root.resolve("../../../" + it).normalize(), target)));
            }
            files.forEach((name, file) -> all.add(new ProjectFile(
                    file,
                    name,
                    loaded.getOrDefault(name, List.of()).stream()
                            .filter(it -> it.getClassLoader() == target.loader)
                            .map(Target::of)
                            .findFirst()
                            .orElse(target))));
        }
    }

    /**
     * Adds the source files of loaded classes that the search of the roots missed. A source file need not be in the
     * folder of its package, nor be named after its class.
     */
    private void addFilesOutOfPlace() {
        Set<String> found = all.stream().map(ProjectFile::className).collect(Collectors.toSet());
        loadedClasses()
                .filter(it -> ClassOrigins.isUnpacked(it.getProtectionDomain())
                        && !found.contains(Type.getInternalName(it).replaceFirst("(?<=[^/])\\$.*", "")))
                .forEach(type -> {
                    String fileName = fileNameOf(type);
                    SourceFile source =
                            fileName == null || !fileName.endsWith(".java") ? null : sources.of(type, fileName);
                    if (source != null && source.modified() != 0 && !has(source.name(), type.getClassLoader())) {
                        all.add(new ProjectFile(new File(source.name()), Type.getInternalName(type), Target.of(type)));
                    }
                });
    }

    private static @Nullable String fileNameOf(Class<?> type) {
        byte[] bytes = ClassLookup.classFile(type.getClassLoader(), Type.getInternalName(type));
        return bytes == null ? null : new ClassSummary(bytes).fileName();
    }

    private boolean has(String path, ClassLoader loader) {
        return all.stream()
                .anyMatch(it ->
                        it.target().loader == loader && it.file().getPath().equals(path));
    }

    /** Returns the files that have been saved since the running code was compiled. */
    List<ProjectFile> changed() {
        return all.stream()
                .filter(it -> isChanged(it) && !it.isGenerated() && isTrueSource(it))
                .toList();
    }

    // Checked-out source is often newer than a jar that was built from the same source. So the file of a class in a jar
    // counts only if it was saved after the program started, or has been reloaded before.
    private boolean isChanged(ProjectFile file) {
        long modified = file.file().lastModified();
        String path = file.file().getPath();
        return sources.isNewerThanClass(path, modified, file.className(), file.target().domain)
                && (ClassOrigins.isUnpacked(file.target().domain)
                        || modified > programStart
                        || sources.wasReloaded(path));
    }

    /**
     * Returns whether the file really is the source of its class. Returns false if a file of the same name in another
     * root takes precedence, or if the file's declared package does not match the file's path below the root.
     */
    boolean isTrueSource(ProjectFile file) {
        if (file.target().has(file.className())) {
            SourceFile first = sources.of(file.className(), file.file().getName(), file.target().domain);
            if (first != null && first.modified() != 0) {
                return first.name().equals(file.file().getPath());
            }
        }
        return file.read()
                .outline()
                .packageName()
                .equals(ClassHeader.packageOf(file.className()).replace('/', '.'));
    }

    List<ProjectFile> of(ClassLoader loader) {
        return all.stream().filter(it -> it.target().loader == loader).toList();
    }

    List<Target> targets() {
        return Target.distinct(all.stream().map(ProjectFile::target));
    }

    /**
     * Takes a source file that the user has named, and returns one {@link ProjectFile} for each class loader that the
     * file's classes belong to. The file need not be in any root.
     */
    List<ProjectFile> named(SourceFile source) {
        List<ProjectFile> known = all.stream()
                .filter(it -> it.file().getPath().equals(source.name()) && isTrueSource(it))
                .toList();
        File file = new File(source.name());
        String folders = source.outline().packageName().replace('.', '/');
        String className =
                (folders.isEmpty() ? "" : folders + "/") + file.getName().replaceFirst("\\.java$", "");
        Stream<Target> ofLoaded = loadedClasses()
                .filter(it -> it.getPackageName().equals(source.outline().packageName())
                        && file.getName().equals(fileNameOf(it)))
                .map(Target::of);
        Stream<Target> ofUnloaded = Stream.concat(
                        targets().stream().map(it -> it.loader), Stream.of(ClassLoader.getSystemClassLoader()))
                .flatMap(it -> Stream.ofNullable(Target.ofFile(it, className)))
                .limit(1);
        List<Target> targets = known.isEmpty() ? Target.distinct(ofLoaded) : List.of();
        return !known.isEmpty()
                ? known
                : (targets.isEmpty() ? ofUnloaded : targets.stream())
                        .map(it -> new ProjectFile(file, className, it))
                        .toList();
    }
}
