package io.rtdebug.agent.reload;

import io.rtdebug.agent.reload.build.ProjectCompiler;
import io.rtdebug.agent.reload.fit.ClassFiles;
import io.rtdebug.agent.reload.fit.Findings;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.source.SourceFile;
import java.io.File;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;

/**
 * Compiles the changed source files of one class loader as a batch. The batch also takes in the new source files that
 * the changed files use, and the changed files' <i>dependents</i>: unchanged files that may compile to different code
 * because of the change.
 */
final class SourceBatch {
    private static final Pattern WORD = Pattern.compile("\\p{javaJavaIdentifierStart}\\p{javaJavaIdentifierPart}*");

    /**
     * If at most this many files have the name of a changed member in their text, all of those files are compiled. If
     * there are more, a file is compiled only if it names a changed constant, or if its class files refer to a changed
     * class or to a subtype of a changed class.
     */
    private static final int MAX_UNFILTERED = 20;

    private final ProjectFiles project;
    private final PreviousClasses previous;
    private final ChangedNames names;
    private final List<ProjectFile> candidates;
    private final List<ProjectFile> askedFor;
    private final List<Class<?>> loaded;
    private final Map<ProjectFile, SourceFile> batch = new LinkedHashMap<>();

    /**
     * @param names the member names that have changed in the parents of the class loader; this batch adds the names
     *     that it changes
     */
    SourceBatch(
            ProjectFiles project,
            PreviousClasses previous,
            ChangedNames names,
            ClassLoader loader,
            List<ProjectFile> askedFor,
            List<Class<?>> loaded) {
        this.project = project;
        this.previous = previous;
        this.names = names;
        this.askedFor = askedFor;
        this.loaded = loaded;
        candidates = project.of(loader);
        askedFor.forEach(this::add);
    }

    private boolean add(ProjectFile file) {
        return batch.keySet().stream().noneMatch(it -> it.file().equals(file.file()))
                && batch.put(file, file.read()) == null;
    }

    /**
     * Compiles the batch, and compiles it again for as long as more dependents are found. Returns each file's new
     * classes.
     *
     * @param newer class files, by internal name, to use in place of the versions on the class path
     */
    List<FileVersion> compile(ProjectCompiler compiler, Map<String, byte[]> newer, Findings findings) {
        addDependents();
        while (!batch.isEmpty()) {
            addUnbuiltFiles();
            Target target = batch.keySet().iterator().next().target();
            Map<String, byte[]> classes =
                    compiler.compile(List.copyOf(batch.values()), target.loader, target.domain, samples(), newer);
            classes.forEach((name, bytes) -> {
                byte[] before = previous.of(target, name);
                if (before != null) {
                    names.compare(ClassFiles.header(before), ClassFiles.header(bytes));
                }
            });
            if (!addDependents()) {
                warnOfWhatWasNotGenerated(classes.keySet(), findings);
                return versions(classes, target);
            }
        }
        return List.of();
    }

    /**
     * Warns of each generated class that extends or implements a recompiled class but was not generated again. That
     * happens to the implementation of a mapper, for example, if the build declares the annotation processor in a way
     * that rtdebug does not read.
     */
    private void warnOfWhatWasNotGenerated(Set<String> compiled, Findings findings) {
        candidates.stream()
                .filter(it -> it.isGenerated()
                        && !compiled.contains(it.className())
                        && batch.keySet().stream()
                                .anyMatch(file -> it.className().startsWith(file.className())))
                .filter(it -> classesOf(it)
                        .flatMap(bytes -> new ClassHeader(bytes).supertypes().stream())
                        .anyMatch(compiled::contains))
                .forEach(
                        it -> findings.warn(
                                it.simpleName()
                                        + " was not generated again, as its processor was not found; build the project, and reload again"));
    }

    /**
     * Returns the classes of the batch's files as they were compiled before this reload. These classes show how the
     * project was compiled. If all the files are new, any other class of the project serves instead.
     */
    private List<ClassNode> samples() {
        List<ClassNode> own = batch.keySet().stream()
                .flatMap(this::classesOf)
                .map(ClassFiles::header)
                .toList();
        return !own.isEmpty()
                ? own
                : candidates.stream()
                        .flatMap(this::classesOf)
                        .limit(1)
                        .map(ClassFiles::header)
                        .toList();
    }

    private Stream<byte[]> classesOf(ProjectFile file) {
        return previous.withNested(file.target(), List.of(file.className())).values().stream();
    }

    private void addUnbuiltFiles() {
        for (int size = -1; size != batch.size(); ) {
            size = batch.size();
            Set<String> words =
                    batch.values().stream().flatMap(it -> wordsOf(it.text())).collect(Collectors.toSet());
            candidates.stream()
                    .filter(it -> words.contains(it.simpleName())
                            && !it.isGenerated()
                            && !it.target().has(it.className())
                            && project.isTrueSource(it))
                    .forEach(this::add);
        }
    }

    private static Stream<String> wordsOf(String text) {
        return WORD.matcher(text).results().map(MatchResult::group);
    }

    /** Adds the files that may depend on a changed member to the batch. Returns false if no file was added. */
    private boolean addDependents() {
        if (names.members.isEmpty()) {
            return false;
        }

        // An annotation processor such as MapStruct may generate different code after any change to a class that the
        // processor has inspected, so the files from which such code was generated are compiled again too.
        List<ProjectFile> generated = candidates.stream()
                .filter(it -> it.isGenerated() && classesOf(it).anyMatch(bytes -> mentionsAny(bytes, names.owners)))
                .toList();
        Stream<ProjectFile> generating = candidates.stream()
                .filter(it ->
                        generated.stream().anyMatch(made -> made.className().startsWith(it.className()) && made != it));

        List<ProjectFile> naming = candidates.stream()
                .filter(it -> !batch.containsKey(it) && hasAny(it, names.members))
                .toList();
        Set<String> owners = withSubtypes(names.owners);
        Stream<ProjectFile> using = naming.stream()
                .filter(it -> naming.size() <= MAX_UNFILTERED
                        || hasAny(it, names.constants)
                        || classesOf(it).anyMatch(bytes -> mentionsAny(bytes, owners)));

        int size = batch.size();
        Stream.concat(generating, using)
                .filter(it -> !it.isGenerated() && it.target().has(it.className()) && project.isTrueSource(it))
                .forEach(this::add);
        return batch.size() > size;
    }

    private static boolean hasAny(ProjectFile file, Set<String> words) {
        try {
            String text = words.isEmpty() ? "" : file.read().text();
            return words.stream().anyMatch(text::contains) && wordsOf(text).anyMatch(words::contains);
        } catch (Refusal unreadable) {
            return false;
        }
    }

    private static boolean mentionsAny(byte[] classFile, Set<String> classNames) {
        return classNames.stream().anyMatch(it -> PreviousClasses.mentions(classFile, it));
    }

    private Set<String> withSubtypes(Set<String> classNames) {
        List<Class<?>> types = loaded.stream()
                .filter(it -> classNames.contains(Type.getInternalName(it)))
                .toList();
        Stream<String> below = loaded.stream()
                .filter(it -> types.stream().anyMatch(type -> type.isAssignableFrom(it)))
                .map(Type::getInternalName);
        return Stream.concat(classNames.stream(), below).collect(Collectors.toSet());
    }

    /**
     * Groups the compiled classes by source file.
     *
     * @param forGenerated the class loader and location for the classes that annotation processors have generated
     */
    private List<FileVersion> versions(Map<String, byte[]> classes, Target forGenerated) {
        Map<String, Map<String, byte[]>> byFile = FileVersion.bySourceFile(classes);
        List<FileVersion> versions = new ArrayList<>();
        batch.forEach((file, source) -> {
            String folders = source.outline().packageName().replace('.', '/');
            Map<String, byte[]> own = byFile.remove(
                    (folders.isEmpty() ? "" : folders + "/") + file.file().getName());
            versions.add(new FileVersion(
                    file.file().getName(),
                    source,
                    file.target(),
                    own == null ? Map.of() : own,
                    askedFor.contains(file)));
        });
        byFile.forEach((path, generated) ->
                versions.add(new FileVersion(new File(path).getName(), null, forGenerated, generated, false)));
        return versions;
    }
}
