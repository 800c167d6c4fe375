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
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jetbrains.java.decompiler.api.Decompiler;
import org.jetbrains.java.decompiler.main.decompiler.DirectoryResultSaver;
import org.jetbrains.java.decompiler.main.extern.IContextSource;
import org.jetbrains.java.decompiler.main.extern.IFernflowerLogger;
import org.jetbrains.java.decompiler.main.extern.IFernflowerPreferences;
import org.jetbrains.java.decompiler.main.extern.IResultSaver;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Decompiles one top-level class and its nested classes with Vineflower, without loading any class of the program. A
 * <i>row</i> is a line of the decompiled text, and a <i>line</i> is a line number in the class file.
 */
final class Decompilation {
    /** Matches the comment at the end of a row in which Vineflower lists the line numbers of the row's code. */
    private static final Pattern LINES = Pattern.compile("//((?: \\d{1,5})+)$");

    private static final int MOST_STARTS = 0xFFFF;

    /**
     * Matches the temporary suffix that this class adds to variable names, so that variables which share a local
     * variable slot have different names. Without the suffix, the decompiler would rename those variables itself.
     */
    private static final String VARIANT = "\\$variant\\d+x*";

    private final Classes classes;
    private final @Nullable ClassLoader loader;
    private final String name;
    private final Map<String, byte[]> files = new LinkedHashMap<>();
    private final Map<String, String> texts = new ConcurrentHashMap<>();

    /**
     * Whether the variables are named only after their slots, such as {@code local3}. Lambdas and inner classes are
     * then not decompiled inline, since one name would stand for the slots of two different methods.
     */
    private boolean hasSlots;

    /**
     * The real line number of each entry in the methods' line number tables. A line can start at several places in the
     * bytecode, but the decompiler marks only one row with each line number. So before decompiling, this class replaces
     * each entry's line number with a unique value: the entry's index in this list.
     */
    private final List<Integer> starts = new ArrayList<>(List.of(0));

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
                // This saver never writes a file, because the decompiler sends its text to the output sink of the Files
                // object given as the input.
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
                .option(IFernflowerPreferences.USE_METHOD_PARAMETERS, "0")
                .option(IFernflowerPreferences.DECOMPILE_INNER, hasSlots ? "0" : "1")
                .option(IFernflowerPreferences.REMOVE_SYNTHETIC, hasSlots ? "0" : "1")
                .build()
                .decompile();
        if (!texts.containsKey(name)) {
            throw new IOException("the decompiler has given up");
        }
        return numbered(files.keySet().stream()
                .filter(texts::containsKey)
                .map(it -> it.equals(name)
                        ? texts.get(it)
                        : texts.getOrDefault(it, "").replaceAll("(?m)^(package|import) .*\\R+", ""))
                .collect(Collectors.joining("\n"))
                .replaceAll(VARIANT, ""));
    }

    private void collect(String className) {
        byte[] bytes = files.containsKey(className) ? null : classes.bytes(loader, className);
        if (bytes != null) {
            byte[] withSlots = classes.withVariables(bytes);
            ClassNode node = new ClassNode();
            new ClassReader(withSlots).accept(node, 0);
            files.put(className, prepared(node, withSlots != bytes));
            node.innerClasses.stream()
                    .map(it -> it.name)
                    .filter(it -> it.startsWith(name + "$"))
                    .forEach(this::collect);
        }
    }

    private byte[] prepared(ClassNode node, boolean isUnnamed) {
        node.methods.forEach(this::renumber);
        // Turn a record class into an ordinary class. Otherwise the decompiler would drop the names of the
        // constructor's parameters.
        node.recordComponents = null;
        node.access &= ~Opcodes.ACC_RECORD;
        List<LocalVariableNode> slots = node.methods.stream()
                .flatMap(it -> Stream.ofNullable(it.localVariables).flatMap(List::stream))
                .toList();
        if (isUnnamed && !slots.isEmpty()) {
            hasSlots = true;
            IntStream.range(0, slots.size())
                    .filter(i -> slots.get(i).name.matches("local\\d+"))
                    .forEach(i -> slots.get(i).name += "$variant" + i);
            // Clear the synthetic flag, so that each lambda's body is shown as a method of its own.
            node.methods.stream()
                    .filter(it -> it.name.startsWith("lambda$"))
                    .forEach(it -> it.access &= ~Opcodes.ACC_SYNTHETIC);
        }
        ClassWriter writer = new ClassWriter(0);
        node.accept(writer);
        return writer.toByteArray();
    }

    private void renumber(MethodNode method) {
        for (AbstractInsnNode next : method.instructions.toArray()) {
            if (next instanceof LineNumberNode number && starts.size() > MOST_STARTS) {
                method.instructions.remove(number);
            } else if (next instanceof LineNumberNode number) {
                starts.add(number.line);
                number.line = starts.size() - 1;
            }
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
                                    .map(it -> starts.get(Integer.parseInt(it)))
                                    .distinct()
                                    .sorted()
                                    .toList()
                            : List.of());
        });
        return SourceFile.decompiled(name.replace('/', '.'), String.join("\n", rows), lines);
    }

    /**
     * Supplies class files to Vineflower: the classes to decompile or, if {@code isLibrary}, any class that they may
     * refer to.
     */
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
            if (content != null) {
                texts.put(qualifiedName, content);
            }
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
