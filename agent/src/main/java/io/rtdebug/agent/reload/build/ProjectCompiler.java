package io.rtdebug.agent.reload.build;

import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.compile.FileCompiler;
import io.rtdebug.console.files.TextFiles;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.SourceRoots;
import java.io.File;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/**
 * Compiles source files with the options, libraries and annotation processors of the projects that the files belong to.
 */
public final class ProjectCompiler {
    static final String BUILD_INSTEAD =
            "Nothing was reloaded; build the project, and 'reload' will take its class files.";

    private static final Pattern USES_LOMBOK = Pattern.compile("(import\\s+|@)lombok\\.");
    private static final int ERRORS_SHOWN = 5;
    private static final int OLDEST_RELEASE = 8;
    private static final int RELEASE_TO_VERSION = 44;

    private final Evaluator evaluator;
    private final Output output;
    private final RuntimePath runtime;
    private final Map<String, BuildSettings> byBuildFile = new HashMap<>();
    private @Nullable JavacCompiler javac;

    public ProjectCompiler(LoadedClasses classes, Evaluator evaluator, Output output) {
        this.evaluator = evaluator;
        this.output = output;
        runtime = new RuntimePath(classes);
    }

    /**
     * Compiles the files in memory, and returns the class files by internal name.
     *
     * @param samples classes that the project's own build has compiled, if any are known. They show which compiler,
     *     release and options the build used
     * @param newer class files, by internal name, to use in place of the versions on the class path
     * @throws Refusal if compilation fails; the message has the first errors
     */
    public Map<String, byte[]> compile(
            List<SourceFile> files,
            ClassLoader loader,
            @Nullable ProtectionDomain domain,
            List<ClassNode> samples,
            Map<String, byte[]> newer) {
        BuildSettings settings = BuildSettings.NONE;
        for (File build : files.stream()
                .flatMap(it -> Stream.ofNullable(buildFileOf(it)))
                .distinct()
                .toList()) {
            // A build file names annotation processors to run, so it must pass the same trust check as rtdebug's own
            // config file.
            String why = TextFiles.whyUntrusted(build.toPath());
            if (why == null) {
                settings = settings.and(
                        byBuildFile.computeIfAbsent(build + " " + build.lastModified(), key -> read(build.toPath())));
            } else {
                output.notice("compiling without the settings of " + build + ", since " + why);
            }
        }
        int release = samples.stream()
                .mapToInt(it -> Math.max(OLDEST_RELEASE, (it.version & 0xFFFF) - RELEASE_TO_VERSION))
                .max()
                .orElse(
                        settings.release() > 0
                                ? settings.release()
                                : Runtime.version().feature());
        boolean hasFiles =
                SourceRoots.location(domain) != null || !runtime.fromFatJar().isEmpty();
        if (!hasFiles || ModuleLayer.boot().findModule("jdk.compiler").isEmpty()) {
            return withEcj(files, loader, release, samples);
        }

        List<Path> runtimePath = runtime.of(loader, domain);
        if (files.stream().anyMatch(it -> USES_LOMBOK.matcher(it.text()).find())) {
            settings = withLombok(settings, runtimePath);
        }
        List<Path> classPath = Stream.concat(runtimePath.stream(), settings.libraries().stream())
                .distinct()
                .toList();
        List<Path> processorPath = settings.options().contains("-proc:none")
                ? List.of()
                : settings.processorPath().isEmpty() ? classPath : settings.processorPath();
        javac = javac == null ? new JavacCompiler() : javac;
        // Prefer the Eclipse compiler (ECJ) for classes that ECJ compiled, since only the same compiler gives the same
        // bytecode for the code that has not been edited.
        boolean builtByEcj = samples.stream()
                .flatMap(it -> it.methods.stream())
                .anyMatch(it -> it.name.matches("lambda\\$\\d+|\\$SWITCH_TABLE\\$.*"));
        return builtByEcj
                        && !javac.hasProcessors(processorPath)
                        && settings.libraries().isEmpty()
                ? withEcj(files, loader, release, samples)
                : javac.compile(files, classPath, newer, processorPath, options(settings, release, samples));
    }

    /**
     * Returns the settings with Lombok's jar added, if one can be found. A build may add Lombok by a plugin or a
     * profile, which rtdebug does not read. Without Lombok, source that uses it may still compile, but to the wrong
     * code.
     */
    private static BuildSettings withLombok(BuildSettings settings, List<Path> runtimePath) {
        List<Path> lombok = Stream.of(settings.processorPath(), settings.libraries(), runtimePath)
                .flatMap(List::stream)
                .filter(it -> String.valueOf(it.getFileName()).matches("lombok(-\\d.*)?\\.jar"))
                .findFirst()
                .or(() -> Optional.ofNullable(
                        Repositories.ofThisUser().find(new Artifact("org.projectlombok", "lombok", ""), "jar")))
                .stream()
                .toList();
        return settings.and(
                new BuildSettings(lombok, settings.processorPath().isEmpty() ? List.of() : lombok, List.of(), 0));
    }

    private static List<String> options(BuildSettings settings, int release, List<ClassNode> samples) {
        List<String> options = new ArrayList<>(settings.options());
        options.remove("-proc:none");
        boolean isPreview = samples.stream().anyMatch(it -> it.version >>> Short.SIZE == 0xFFFF);
        boolean limitsTheApi = settings.release() > 0
                && release < Runtime.version().feature()
                && options.stream().noneMatch(it -> it.startsWith("--add-"));
        options.addAll(
                limitsTheApi
                        ? List.of("--release", "" + release)
                        : List.of("-source", "" + release, "-target", "" + release));
        options.addAll(isPreview ? List.of("--enable-preview") : List.of());
        options.addAll(hasParameterNames(samples) ? List.of("-parameters") : List.of());
        return options;
    }

    // A record's constructor has parameter names even without -parameters, so the constructors of record classes are
    // ignored.
    private static boolean hasParameterNames(List<ClassNode> samples) {
        return samples.stream()
                .flatMap(type -> type.methods.stream()
                        .filter(it -> !(it.name.equals("<init>") && "java/lang/Record".equals(type.superName))))
                .anyMatch(it -> it.parameters != null
                        && it.parameters.stream()
                                .anyMatch(parameter -> parameter.name != null
                                        && (parameter.access & (Opcodes.ACC_MANDATED | Opcodes.ACC_SYNTHETIC)) == 0));
    }

    private Map<String, byte[]> withEcj(
            List<SourceFile> files, ClassLoader loader, int release, List<ClassNode> samples) {
        FileCompiler.Outcome outcome =
                FileCompiler.compile(files, evaluator.space(loader), release, hasParameterNames(samples));
        if (!outcome.errors().isEmpty()) {
            throw doesNotCompile(outcome.errors());
        }
        return outcome.classes();
    }

    private static @Nullable File buildFileOf(SourceFile file) {
        boolean readsXml = ModuleLayer.boot().findModule("java.xml").isPresent();
        return Stream.iterate(new File(file.name()).getParentFile(), Objects::nonNull, File::getParentFile)
                .flatMap(folder -> Stream.concat(
                                Stream.of("pom.xml").filter(it -> readsXml), GradleScript.NAMES.stream())
                        .map(it -> new File(folder, it)))
                .filter(File::isFile)
                .findFirst()
                .orElse(null);
    }

    private static BuildSettings read(Path build) {
        if (!build.endsWith("pom.xml")) {
            return new GradleScript(Objects.requireNonNull(build.getParent()), Repositories.ofThisUser()).settings();
        }
        Pom pom = Pom.read(build, Repositories.ofThisUser());
        return pom == null ? BuildSettings.NONE : pom.settings();
    }

    static Refusal doesNotCompile(List<String> errors) {
        boolean lacksALibrary = errors.stream()
                .anyMatch(it -> it.matches("(?s).*(package \\S+ does not exist|The import \\S+ cannot be resolved).*"));
        return new Refusal(errors.stream().limit(ERRORS_SHOWN).collect(Collectors.joining("\n")) + "\n"
                + (lacksALibrary ? BUILD_INSTEAD : "Nothing was reloaded; mend that, and reload again."));
    }
}
