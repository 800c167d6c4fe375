package io.rtdebug.agent.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.reload.fit.ClassFiles;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.objectweb.asm.tree.ClassNode;

/** Compiles small classes inside the test's own JVM. */
public final class Samples {
    private Samples() {}

    /** Compiles {@code Sample.java} with {@code -g}, and returns a loader of its classes. */
    public static ClassLoader compile(Path folder, String source) {
        try {
            Path file = Files.writeString(folder.resolve("Sample.java"), source);
            int status = javax.tools.ToolProvider.getSystemJavaCompiler()
                    .run(null, null, null, "-g", "-proc:none", "-cp", folder.toString(), file.toString());
            assertThat(status).as("javac's status").isZero();
            return new URLClassLoader(new URL[] {folder.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Compiles {@code Sample.java} in a new folder below {@code parent}, and returns the compiled classes by name. */
    public static Map<String, ClassNode> classes(Path parent, String source) {
        try {
            Path folder = Files.createTempDirectory(parent, "version");
            compile(folder, source);
            Map<String, ClassNode> classes = new TreeMap<>();
            for (File file : folder.toFile().listFiles(it -> it.getName().endsWith(".class"))) {
                ClassNode node = ClassFiles.read(Files.readAllBytes(file.toPath()));
                classes.put(node.name, node);
            }
            return classes;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static ClassCode code(ClassLoader loader, String internalName) {
        return new ClassCode(ClassLookup.classFile(loader, internalName));
    }

    /** Returns the number, counting from 1, of the source line that ends with {@code // @} and the given mark. */
    public static int line(String source, String mark) {
        List<String> lines = source.lines().toList();
        return IntStream.range(0, lines.size())
                        .filter(i -> lines.get(i).endsWith("// @" + mark))
                        .findFirst()
                        .orElseThrow()
                + 1;
    }
}
