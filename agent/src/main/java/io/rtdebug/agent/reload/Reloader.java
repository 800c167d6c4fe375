package io.rtdebug.agent.reload;

import io.rtdebug.agent.breakpoint.BreakpointTable;
import io.rtdebug.agent.breakpoint.LineFollower;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.reload.build.ProjectCompiler;
import io.rtdebug.agent.reload.fit.Drafts;
import io.rtdebug.agent.reload.fit.Findings;
import io.rtdebug.agent.reload.fit.Swap;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.Console;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Reloaded;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.Sources;
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Hot swaps edited source files and rebuilt class files into the running program. Either all of the files are swapped,
 * or none is.
 */
public final class Reloader {
    private final LoadedClasses classes;
    private final BreakpointTable breakpoints;
    private final Sources sources;
    private final Evaluator evaluator;
    private final long programStart;
    private final PreviousClasses previous;
    private final ProjectCompiler compiler;
    private final RebuiltClasses rebuilt;

    /** @param programStart when the program started, in milliseconds since 1970 */
    public Reloader(
            LoadedClasses classes, BreakpointTable breakpoints, Console console, Output output, long programStart) {
        this.classes = classes;
        this.breakpoints = breakpoints;
        sources = console.sources();
        evaluator = console.evaluator();
        this.programStart = programStart;
        previous = new PreviousClasses(classes);
        compiler = new ProjectCompiler(classes, evaluator, output);
        rebuilt = new RebuiltClasses(sources, programStart);
    }

    /**
     * Reloads the changed files, and returns the file names, notes and warnings to show to the user.
     *
     * @param only a single file to reload, whether or not it has changed, together with the files that depend on it;
     *     null to reload all changed files
     */
    public Reloaded reload(@Nullable SourceFile only) {
        ProjectFiles project = new ProjectFiles(classes, sources, programStart);
        List<FileVersion> built =
                only == null || !only.name().endsWith(".java") ? rebuilt.find(project.buildFolders()) : List.of();
        List<ProjectFile> askedFor = toCompile(project, only, built);

        Findings findings = new Findings();
        Drafts drafts = new Drafts(classes);
        FileDrafter drafter = new FileDrafter(classes, previous, drafts, findings);
        List<FileVersion> taken = new ArrayList<>(built);
        Set<String> fileNames = new LinkedHashSet<>();
        Consumer<FileVersion> draft =
                it -> fileNames.addAll(drafter.add(it) || it.isAskedFor() ? List.of(it.fileName()) : List.of());

        worthDrafting(built).forEach(draft);
        ChangedNames names = new ChangedNames();
        for (Target target :
                parentsFirst(Stream.concat(askedFor.stream().map(ProjectFile::target), project.targets().stream()))) {
            List<ProjectFile> own = askedFor.stream()
                    .filter(it -> it.target().loader == target.loader)
                    .toList();
            List<FileVersion> compiled = new SourceBatch(
                            project, previous, names, target.loader, own, classes.probeable())
                    .compile(compiler, drafts.sourceForms(target.loader), findings);
            compiled.forEach(draft);
            taken.addAll(compiled);
        }

        swap(new Swap(drafts, classes, findings), drafter);
        taken.stream().flatMap(it -> Stream.ofNullable(it.source())).forEach(sources::markReloaded);
        rebuilt.markTaken();
        evaluator.forgetClasses();
        return findings.of(List.copyOf(fileNames));
    }

    /**
     * Returns the source files to compile. A source file is left out if the build has already compiled it to newer
     * class files, which are used instead.
     */
    private static List<ProjectFile> toCompile(
            ProjectFiles project, @Nullable SourceFile only, List<FileVersion> built) {
        Predicate<String> isBuilt = path -> built.stream()
                .anyMatch(it -> it.source() != null && it.source().name().equals(path));
        if (only == null) {
            return project.changed().stream()
                    .filter(it -> !isBuilt.test(it.file().getPath()))
                    .toList();
        }
        if (!only.name().endsWith(".java") && !isBuilt.test(only.name())) {
            throw new Refusal(
                    new File(only.name()).getName() + " is not Java; build it, and 'reload' will take its class files");
        }

        List<ProjectFile> named = only.name().endsWith(".java") ? project.named(only) : List.of();
        if (named.isEmpty() && built.isEmpty()) {
            throw new Refusal("no class of this program comes from " + only.name()
                    + ", nor from its folder, so there is nothing to swap");
        }
        return named;
    }

    /**
     * Returns the rebuilt files that need to be processed, since a build may rewrite thousands. A file is needed if one
     * of its classes differs from the loaded version. It is also needed if one of its classes mentions an edited class
     * (one that this or an earlier reload changes) or a loaded subtype of an edited class.
     */
    private List<FileVersion> worthDrafting(List<FileVersion> built) {
        Set<String> edited = new HashSet<>();
        Set<FileVersion> changed = Collections.newSetFromMap(new IdentityHashMap<>());
        for (FileVersion version : built) {
            version.classes().forEach((name, bytes) -> {
                if (version.target().loaded(name) != null
                        && !Arrays.equals(previous.of(version.target(), name), bytes)) {
                    changed.add(version);
                    edited.add(name);
                }
            });
        }

        List<Class<?>> loaded = built.isEmpty() ? List.of() : classes.probeable();
        List<Class<?>> types = loaded.stream()
                .filter(it -> edited.contains(Type.getInternalName(it)) || Edits.of(it) != null)
                .toList();
        List<String> reached = loaded.stream()
                .filter(it -> types.stream().anyMatch(type -> type.isAssignableFrom(it)))
                .map(Type::getInternalName)
                .toList();
        return built.stream()
                .filter(it -> changed.contains(it)
                        || it.classes().values().stream()
                                .anyMatch(bytes ->
                                        reached.stream().anyMatch(name -> PreviousClasses.mentions(bytes, name))))
                .toList();
    }

    private static List<Target> parentsFirst(Stream<Target> targets) {
        return Target.distinct(targets).stream()
                .sorted(Comparator.comparing(it -> Stream.iterate(it.loader, Objects::nonNull, ClassLoader::getParent)
                        .count()))
                .toList();
    }

    private void swap(Swap swap, FileDrafter drafter) {
        LineFollower follower = breakpoints.newLineFollower();
        drafter.moveBreakpoints(follower);
        try {
            swap.take(follower::undo);
        } finally {
            breakpoints.refreshGates();
        }
    }
}
