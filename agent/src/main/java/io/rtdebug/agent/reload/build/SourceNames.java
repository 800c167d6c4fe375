package io.rtdebug.agent.reload.build;

import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.Sources;
import java.lang.ref.SoftReference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Recovers the local variable names of a class that was compiled without those names, by compiling the class's source
 * again in memory with {@code -g}.
 */
public final class SourceNames {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final int OLDEST_RELEASE = 8;
    private static final int VERSION_OF_RELEASE_0 = 44;

    /**
     * The compiled classes of each source file. They are cached because the classes of one file are asked for one after
     * another.
     */
    private final Map<SourceFile, SoftReference<Map<String, byte[]>>> compiled =
            Collections.synchronizedMap(new WeakHashMap<>());

    private final RuntimePath runtime;

    public SourceNames(LoadedClasses classes) {
        runtime = new RuntimePath(classes);
    }

    /**
     * Returns the class file compiled with variable names, or null if the source is not found or cannot be compiled.
     * This does the work of {@link ProbedClass.NameSource#compileWithNames}.
     *
     * @param version the major version of the original class file
     */
    public byte @Nullable [] compile(ProbedClass type, int version, Sources sources) {
        String fileName = Objects.requireNonNullElse(type.fileName(), Sources.usualFileName(type.name()));
        ClassLoader loader = type.loader();
        boolean canCompile = fileName.endsWith(".java")
                && ModuleLayer.boot().findModule("jdk.compiler").isPresent();
        SourceFile source = canCompile ? sources.of(type.name(), fileName, type.origin()) : null;
        if (source == null || loader == null) {
            return null;
        }
        Map<String, byte[]> classes = Optional.ofNullable(compiled.get(source))
                .map(SoftReference::get)
                .orElse(null);
        if (classes == null) {

            int release = Math.max(version - VERSION_OF_RELEASE_0, OLDEST_RELEASE);
            // Compile on another thread: this thread may be loading a class, be interrupted, or have little stack left.
            Future<Map<String, byte[]>> javac =
                    Daemons.start("names", () -> compile(source, runtime.of(loader, type.origin()), release));
            classes = Objects.requireNonNullElse(Daemons.await(javac, PATIENCE), Map.of());
            compiled.put(source, new SoftReference<>(classes));
        }
        return classes.get(type.name());
    }

    private static Map<String, byte[]> compile(SourceFile source, List<Path> classPath, int release) {
        List<String> options =
                List.of("-source", String.valueOf(release), "-target", String.valueOf(release), "-Xlint:-options");
        return new JavacCompiler().compile(List.of(source), classPath, Map.of(), List.of(), options);
    }
}
