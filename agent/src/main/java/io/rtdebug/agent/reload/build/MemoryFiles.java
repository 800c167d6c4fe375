package io.rtdebug.agent.reload.build;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.source.SourceFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardLocation;
import org.jspecify.annotations.Nullable;

/**
 * A file manager that gives javac newer versions of some classes in place of the versions on the class path. Everything
 * that javac writes is kept in memory.
 */
final class MemoryFiles extends ForwardingJavaFileManager<JavaFileManager> {
    private final Map<String, byte[]> newer;
    private final Map<String, Held> classes = new LinkedHashMap<>();

    /** @param newer class files, by internal name, to use in place of the versions on the class path */
    MemoryFiles(JavaFileManager disk, Map<String, byte[]> newer) {
        super(disk);
        this.newer = newer;
    }

    private static final class Held extends SimpleJavaFileObject {
        final String binaryName;
        byte @Nullable [] bytes;

        Held(String binaryName, String path, JavaFileObject.Kind kind, byte @Nullable [] bytes) {
            super(new File("/rtdebug", path).toURI(), kind);
            this.binaryName = binaryName;
            this.bytes = bytes;
        }

        @Override
        public InputStream openInputStream() throws IOException {
            if (bytes == null) {
                throw new FileNotFoundException(getName());
            }
            return new ByteArrayInputStream(bytes);
        }

        @Override
        public CharSequence getCharContent(boolean ignoreEncodingErrors) throws IOException {
            return new String(openInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }

        @Override
        public OutputStream openOutputStream() {
            return new ByteArrayOutputStream() {
                @Override
                public void close() {
                    bytes = toByteArray();
                }
            };
        }

        @Override
        public Writer openWriter() {
            return new OutputStreamWriter(openOutputStream(), StandardCharsets.UTF_8);
        }
    }

    /**
     * Wraps a source file for javac. The file keeps its real path, because Lombok uses that path to find the Lombok
     * configuration.
     */
    static JavaFileObject source(SourceFile file) {
        return new SimpleJavaFileObject(new File(file.name()).toURI(), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return file.text();
            }
        };
    }

    /** Returns the class files that javac has written, by internal name. */
    Map<String, byte[]> written() {
        Map<String, byte[]> files = new LinkedHashMap<>();
        classes.forEach((name, file) -> files.compute(name, (key, none) -> file.bytes));
        return files;
    }

    @Override
    public Iterable<JavaFileObject> list(
            JavaFileManager.Location location, String packageName, Set<JavaFileObject.Kind> kinds, boolean recurse)
            throws IOException {
        List<JavaFileObject> files = new ArrayList<>();
        if (location == StandardLocation.CLASS_PATH && kinds.contains(JavaFileObject.Kind.CLASS)) {
            // The newer classes are listed first, because javac uses the first file that it finds for a class.
            newer.forEach((name, bytes) -> {
                if (ClassHeader.packageOf(name).equals(packageName.replace('.', '/'))) {
                    files.add(new Held(name.replace('/', '.'), name + ".class", JavaFileObject.Kind.CLASS, bytes));
                }
            });
        }
        super.list(location, packageName, kinds, recurse).forEach(files::add);
        return files;
    }

    @Override
    public String inferBinaryName(JavaFileManager.Location location, JavaFileObject file) {
        return file instanceof Held held ? held.binaryName : super.inferBinaryName(location, file);
    }

    @Override
    public boolean isSameFile(FileObject one, FileObject other) {
        return one.toUri().equals(other.toUri());
    }

    @Override
    public JavaFileObject getJavaFileForOutput(
            JavaFileManager.Location location, String name, JavaFileObject.Kind kind, @Nullable FileObject sibling) {
        Held file = new Held(name, name.replace('.', '/') + kind.extension, kind, null);
        if (kind == JavaFileObject.Kind.CLASS) {
            classes.put(name.replace('.', '/'), file);
        }
        return file;
    }

    @Override
    public FileObject getFileForOutput(
            JavaFileManager.Location location, String packageName, String name, @Nullable FileObject sibling) {
        return new Held(name, packageName.replace('.', '/') + "/" + name, JavaFileObject.Kind.OTHER, null);
    }
}
