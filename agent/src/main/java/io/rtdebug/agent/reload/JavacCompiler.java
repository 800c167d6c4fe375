package io.rtdebug.agent.reload;

import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.source.SourceFile;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** The JDK's own compiler, which names synthetic members as the loaded classes mostly have them. Loaded only if there is one. */
final class JavacCompiler {
    private JavacCompiler() {}

    /**
     * Class files by internal name.
     *
     * @throws Refusal with the first errors
     */
    static Map<String, byte[]> compile(List<SourceFile> sources, List<Path> classPath, int release, boolean preview) {
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> problems = new DiagnosticCollector<>();
        Map<String, ByteArrayOutputStream> classes = new LinkedHashMap<>();
        List<String> options = new ArrayList<>(List.of(
                "-g",
                "-proc:none",
                "-implicit:none",
                "-nowarn",
                "-sourcepath",
                "",
                "-source",
                "" + release,
                "-target",
                "" + release));
        options.addAll(
                List.of("-cp", classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator))));
        options.addAll(preview ? List.of("--enable-preview") : List.of());
        try (JavaFileManager files = inMemory(javac.getStandardFileManager(null, Locale.ROOT, null), classes)) {
            if (!javac.getTask(
                            Writer.nullWriter(),
                            files,
                            problems,
                            options,
                            null,
                            sources.stream().map(JavacCompiler::source).toList())
                    .call()) {
                throw Reloader.doesNotCompile(problems.getDiagnostics().stream()
                        .filter(it -> it.getKind() == Diagnostic.Kind.ERROR)
                        .map(JavacCompiler::describe));
            }
        } catch (IOException e) {
            throw new Refusal("the compiler could not read the class path: " + e.getMessage());
        }
        return classes.entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, it -> it.getValue().toByteArray()));
    }

    private static String describe(Diagnostic<? extends JavaFileObject> error) {
        return (error.getSource() == null
                        ? ""
                        : new File(error.getSource().getName()).getName() + ":" + error.getLineNumber() + ": ")
                + error.getMessage(Locale.ROOT);
    }

    private static JavaFileObject source(SourceFile file) {
        return new SimpleJavaFileObject(new File(file.name()).toURI(), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return file.text();
            }
        };
    }

    private static JavaFileManager inMemory(StandardJavaFileManager disk, Map<String, ByteArrayOutputStream> classes) {
        return new ForwardingJavaFileManager<>(disk) {
            @Override
            public JavaFileObject getJavaFileForOutput(
                    Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return new SimpleJavaFileObject(new File(name + kind.extension).toURI(), kind) {
                    @Override
                    public OutputStream openOutputStream() {
                        return classes.computeIfAbsent(name.replace('.', '/'), key -> new ByteArrayOutputStream());
                    }
                };
            }
        };
    }
}
