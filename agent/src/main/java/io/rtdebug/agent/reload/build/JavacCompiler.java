package io.rtdebug.agent.reload.build;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.source.SourceFile;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.stream.Collectors;
import javax.annotation.processing.Processor;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;

/** Runs javac with the project's annotation processors. This class is loaded only if the JVM includes javac. */
final class JavacCompiler {
    private static final String PROCESSORS = "META-INF/services/" + Processor.class.getName();

    /**
     * The class loader for each processor path. Loaders are cached, since a processor takes seconds to load and warm
     * up.
     */
    private final Map<List<Path>, ProcessorLoader> loaders = new HashMap<>();

    /**
     * Loads annotation processors. This is a subclass of its own, and not a plain {@link URLClassLoader}, so that the
     * debugger can tell the processors' classes from the program's classes.
     */
    private static final class ProcessorLoader extends URLClassLoader {
        final boolean hasProcessors;

        ProcessorLoader(List<Path> path) {
            super(
                    "rtdebug-processors",
                    path.stream().map(JavacCompiler::url).toArray(URL[]::new),
                    getPlatformClassLoader());
            hasProcessors = findResource(PROCESSORS) != null;
        }
    }

    private static URL url(Path path) {
        try {
            return path.toUri().toURL();
        } catch (MalformedURLException e) {
            throw new IllegalArgumentException(e);
        }
    }

    boolean hasProcessors(List<Path> processorPath) {
        return loaders.computeIfAbsent(processorPath, ProcessorLoader::new).hasProcessors;
    }

    /**
     * Compiles the sources in memory, and returns the class files by internal name.
     *
     * @param newer class files, by internal name, to use in place of the versions on the class path
     * @throws Refusal if compilation fails; the message has the first errors
     */
    Map<String, byte[]> compile(
            List<SourceFile> sources,
            List<Path> classPath,
            Map<String, byte[]> newer,
            List<Path> processorPath,
            List<String> given) {
        boolean processes = hasProcessors(processorPath);
        List<String> options = new ArrayList<>(List.of("-g", "-implicit:none", "-nowarn", "-sourcepath", ""));
        options.addAll(
                List.of("-cp", classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator))));
        options.addAll(processes ? List.of() : List.of("-proc:none"));
        options.addAll(given);

        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> problems = new DiagnosticCollector<>();
        try (MemoryFiles files = new MemoryFiles(javac.getStandardFileManager(null, Locale.ROOT, null), newer)) {
            JavaCompiler.CompilationTask task = javac.getTask(
                    Writer.nullWriter(),
                    files,
                    problems,
                    options,
                    null,
                    sources.stream().map(MemoryFiles::source).toList());
            if (!(processes ? callWithProcessors(task, processorPath) : task.call())) {
                throw ProjectCompiler.doesNotCompile(problems.getDiagnostics().stream()
                        .filter(it -> it.getKind() == Diagnostic.Kind.ERROR)
                        .map(JavacCompiler::describe)
                        .toList());
            }
            return files.written();
        } catch (IOException e) {
            throw new Refusal("the compiler could not read the class path: " + e.getMessage());
        } catch (IllegalArgumentException e) {
            throw new Refusal("this JDK's compiler refuses the project's options (" + e.getMessage() + "). "
                    + ProjectCompiler.BUILD_INSTEAD);
        }
    }

    private boolean callWithProcessors(JavaCompiler.CompilationTask task, List<Path> processorPath) {
        ClassLoader loader = Objects.requireNonNull(loaders.get(processorPath));
        Thread thread = Thread.currentThread();
        ClassLoader programs = thread.getContextClassLoader();
        thread.setContextClassLoader(loader);
        try {
            task.setProcessors(ServiceLoader.load(Processor.class, loader).stream()
                    .map(ServiceLoader.Provider::get)
                    .toList());
            return task.call();
        } catch (RuntimeException | LinkageError | ServiceConfigurationError e) {
            // Discard the loader, because once Lombok has failed it does nothing at all until it is loaded again.
            loaders.remove(processorPath);
            List<Throwable> chain = Exceptions.chain(e);
            throw new Refusal("an annotation processor failed on this JDK (" + chain.get(chain.size() - 1) + "). "
                    + ProjectCompiler.BUILD_INSTEAD);
        } finally {
            thread.setContextClassLoader(programs);
        }
    }

    private static String describe(Diagnostic<? extends JavaFileObject> error) {
        return (error.getSource() == null
                        ? ""
                        : new File(error.getSource().getName()).getName() + ":" + error.getLineNumber() + ": ")
                + error.getMessage(Locale.ROOT);
    }
}
