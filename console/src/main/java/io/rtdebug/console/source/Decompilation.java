package io.rtdebug.console.source;

import io.rtdebug.console.model.Classes;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jetbrains.java.decompiler.api.Decompiler;
import org.jetbrains.java.decompiler.main.decompiler.DirectoryResultSaver;
import org.jetbrains.java.decompiler.main.extern.IContextSource;
import org.jetbrains.java.decompiler.main.extern.IFernflowerLogger;
import org.jetbrains.java.decompiler.main.extern.IFernflowerPreferences;
import org.jetbrains.java.decompiler.main.extern.IResultSaver;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;

/** Has Vineflower decompile one top-level class, with those nested in it. It loads no class of the program. */
final class Decompilation {
    /** How Vineflower tells which of the class's lines a row comes from. */
    private static final Pattern LINES = Pattern.compile("//((?: \\d{1,5})+)$");

    private final Classes classes;
    private final @Nullable ClassLoader loader;
    private final String name;
    private final Map<String, byte[]> files = new LinkedHashMap<>();
    private volatile @Nullable String text;

    Decompilation(Classes classes, Class<?> top) {
        this.classes = classes;
        loader = top.getClassLoader();
        name = Type.getInternalName(top);
    }

    SourceFile run() throws IOException {
        collect(name);
        if (files.isEmpty()) {
            throw new IOException("it has no class file");
        }
        Decompiler.builder()
                .inputs(new Files(false))
                .libraries(new Files(true))
                // Never written to, since the input brings its own sink.
                .output(new DirectoryResultSaver(new File("")))
                .logger(IFernflowerLogger.NO_OP)
                .option(IFernflowerPreferences.BYTECODE_SOURCE_MAPPING, "1")
                .option(IFernflowerPreferences.DUMP_ORIGINAL_LINES, "1")
                .option(IFernflowerPreferences.DUMP_BYTECODE_ON_ERROR, "0")
                .option(IFernflowerPreferences.DUMP_EXCEPTION_ON_ERROR, "0")
                .option(IFernflowerPreferences.INCLUDE_JAVA_RUNTIME, "0")
                .option(IFernflowerPreferences.INDENT_STRING, "    ")
                .option(IFernflowerPreferences.PREFERRED_LINE_LENGTH, "110")
                .option(IFernflowerPreferences.THREADS, "1")
                .build()
                .decompile();
        if (text == null) {
            throw new IOException("the decompiler has given up");
        }
        return numbered(text);
    }

    private void collect(String className) {
        byte[] bytes = files.containsKey(className) ? null : classes.bytes(loader, className);
        if (bytes != null) {
            files.put(className, classes.withVariables(bytes));
            ClassNode node = new ClassNode();
            new ClassReader(bytes).accept(node, ClassReader.SKIP_CODE);
            node.innerClasses.stream()
                    .map(it -> it.name)
                    .filter(it -> it.startsWith(name + "$"))
                    .forEach(this::collect);
        }
    }

    private SourceFile numbered(String annotated) {
        List<String> rows = new ArrayList<>();
        List<List<Integer>> lines = new ArrayList<>();
        annotated.lines().forEach(row -> {
            Matcher numbers = LINES.matcher(row);
            boolean found = numbers.find();
            rows.add(found ? row.substring(0, numbers.start()) : row);
            lines.add(
                    found
                            ? Arrays.stream(numbers.group(1).strip().split(" "))
                                    .map(Integer::valueOf)
                                    .sorted()
                                    .toList()
                            : List.of());
        });
        return SourceFile.decompiled(name.replace('/', '.'), String.join("\n", rows), lines);
    }

    /** The classes to decompile, or else all those that they may refer to. */
    private final class Files implements IContextSource, IContextSource.IOutputSink {
        private final boolean isLibrary;

        Files(boolean isLibrary) {
            this.isLibrary = isLibrary;
        }

        @Override
        public String getName() {
            return name;
        }

        @Override
        public Entries getEntries() {
            return isLibrary
                    ? Entries.EMPTY
                    : new Entries(
                            files.keySet().stream()
                                    .map(IContextSource.Entry::atBase)
                                    .toList(),
                            List.of(),
                            List.of());
        }

        @Override
        public boolean isLazy() {
            return isLibrary;
        }

        @Override
        public @Nullable InputStream getInputStream(String resource) {
            String className = resource.replaceFirst("\\.class$", "");
            byte[] bytes = isLibrary ? classes.bytes(loader, className) : files.get(className);
            return bytes == null ? null : new ByteArrayInputStream(bytes);
        }

        @Override
        public IOutputSink createOutputSink(IResultSaver saver) {
            return this;
        }

        @Override
        public void acceptClass(
                String qualifiedName, String fileName, @Nullable String content, int @Nullable [] mapping) {
            text = qualifiedName.equals(name) ? content : text;
        }

        @Override
        public void begin() {}

        @Override
        public void acceptDirectory(String directory) {}

        @Override
        public void acceptOther(String path) {}

        @Override
        public void close() {}
    }
}
