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

/** The Java source files of the running program, whether their classes are loaded, not loaded yet, or new. */
final class ProjectFiles {
    /** How many of a root's files are tried, to tell whether a program that has loaded none of them could. */
    private static final int FILES_TRIED = 3;

    private final Sources sources;
    private final long programStart;

    /** By the internal name of the top-level class around them. */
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

        // A module's jar is in its own build folder; the hundreds of others would each cost a search.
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

    /** A folder to which a build writes the classes of a target. */
    record BuildFolder(Path path, Target target) {}

    List<BuildFolder> buildFolders() {
        Stream<BuildFolder> own = ownTargets().stream()
                .flatMap(it ->
                        Stream.ofNullable(SourceRoots.location(it.domain)).map(path -> new BuildFolder(path, it)));
        return Stream.concat(own, besideJars.stream()).toList();
    }

    /** The loaders and folders of the user's own classes. */
    private List<Target> ownTargets() {
        Set<List<Object>> seen = new HashSet<>();
        // The module stands for its loader, whose equals may be the program's.
        return Stream.concat(loadedClasses().map(Target::of), all.stream().map(ProjectFile::target))
                .filter(it -> ClassOrigins.isUnpacked(it.domain)
                        && seen.add(List.of(it.loader.getUnnamedModule(), ProgramJars.location(it.domain))))
                .toList();
    }

    private void addRoot(Path root, List<Path> roots) {
        // Anything may lie beside the packages in other kinds of root, such as the working folder.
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

    /** A file need not be in its package's folders, nor have the name of its class. */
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

    /** Those that have been saved since the code that runs was compiled. */
    List<ProjectFile> changed() {
        return all.stream()
                .filter(it -> isChanged(it) && !it.isGenerated() && isReal(it))
                .toList();
    }

    // A checkout is often newer than a jar that was built from the same source.
    private boolean isChanged(ProjectFile file) {
        long modified = file.file().lastModified();
        String path = file.file().getPath();
        return sources.isNewerThanClass(path, modified, file.className(), file.target().domain)
                && (ClassOrigins.isUnpacked(file.target().domain)
                        || modified > programStart
                        || sources.wasReloaded(path));
    }

    /** False for a copy that another root hides, and for a file that only happens to lie below a root. */
    boolean isReal(ProjectFile file) {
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

    /** A file that the user names, wherever it lies. */
    List<ProjectFile> named(SourceFile source) {
        List<ProjectFile> known = all.stream()
                .filter(it -> it.file().getPath().equals(source.name()) && isReal(it))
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
