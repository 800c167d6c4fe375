package io.rtdebug.console.eval.types;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InnerClassNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/** A class file, with access to what it declares. The file is parsed on demand, and the class is not loaded. */
public final class ClassHeader {
    private final byte[] bytes;
    private volatile @Nullable ClassNode node;
    private volatile @Nullable ClassNode withCode;
    private final Map<Object, Object> derived = new ConcurrentHashMap<>();

    public ClassHeader(byte[] bytes) {
        this.bytes = bytes;
    }

    public byte[] bytes() {
        return bytes;
    }

    /** Returns the parsed class without method bodies. The node is shared, so callers must not change it. */
    public ClassNode node() {
        ClassNode known = node;
        if (known == null) {
            known = read(ClassReader.SKIP_CODE);
            node = known;
        }
        return known;
    }

    /** Returns the parsed class with method bodies. The node is shared, so callers must not change it. */
    public ClassNode withCode() {
        ClassNode known = withCode;
        if (known == null) {
            known = read(ClassReader.SKIP_FRAMES);
            withCode = known;
        }
        return known;
    }

    /** Parses the class into a new node, which the caller may change. */
    public ClassNode read(int options) {
        ClassNode copy = new ClassNode();
        new ClassReader(bytes).accept(copy, options);
        return copy;
    }

    /**
     * Returns a value that is derived from this class, calling {@code maker} if none is cached under the key. The value
     * is cached for as long as this object is in use.
     */
    public <T> T derived(Object key, Class<T> type, Supplier<T> maker) {
        Object known = derived.get(key);
        if (known == null) {
            known = maker.get();
            derived.put(key, known);
        }
        return type.cast(known);
    }

    public String name() {
        return node().name;
    }

    public String packageName() {
        return packageOf(name());
    }

    /** Returns the package of an internal class name, with slashes. The unnamed package gives an empty string. */
    public static String packageOf(String internalName) {
        return internalName.substring(0, Math.max(internalName.lastIndexOf('/'), 0));
    }

    /** Returns the class's own entry in its InnerClasses attribute, or null for a top-level class. */
    public @Nullable InnerClassNode nesting() {
        return node().innerClasses.stream()
                .filter(it -> it.name.equals(name()))
                .findFirst()
                .orElse(null);
    }

    /** Returns whether the class is a local or anonymous class. */
    public boolean isLocal() {
        InnerClassNode nesting = nesting();
        return nesting != null && (nesting.outerName == null || nesting.innerName == null);
    }

    /** Returns the internal name of the class that this class is declared in, or null for a top-level class. */
    public @Nullable String parent() {
        InnerClassNode nesting = nesting();
        if (nesting == null || nesting.outerName != null) {
            return nesting == null ? null : nesting.outerName;
        }
        // A class file that the JVM has rebuilt from a loaded class lacks the EnclosingMethod attribute. In that case,
        // take the part of this class's name before the last '$'.
        int dollar = name().lastIndexOf('$');
        return node().outerClass != null ? node().outerClass : dollar > 0 ? name().substring(0, dollar) : null;
    }

    /**
     * Returns the modifiers as declared in the source. Unlike the class file's own access flags, these modifiers show
     * whether a nested class is private or static.
     */
    public int modifiers() {
        InnerClassNode nesting = nesting();
        return nesting == null ? node().access : nesting.access;
    }

    public boolean is(int flag) {
        return ((node().access | modifiers()) & flag) != 0;
    }

    public List<String> supertypes() {
        return Stream.concat(Stream.ofNullable(node().superName), node().interfaces.stream())
                .toList();
    }

    public @Nullable MethodNode method(@Nullable String name, @Nullable String descriptor) {
        return node().methods.stream()
                .filter(it -> it.name.equals(name) && it.desc.equals(descriptor))
                .findFirst()
                .orElse(null);
    }

    /** Returns the lowest line number that has code, or -1 if the class has no line numbers. */
    public int firstLine() {
        return withCode().methods.stream()
                .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                .flatMapToInt(it -> it instanceof LineNumberNode number ? IntStream.of(number.line) : IntStream.empty())
                .min()
                .orElse(-1);
    }

    /** Returns the fields in which a local class keeps the variables that it captures. */
    public List<FieldNode> captures() {
        return node().fields.stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) != 0 && it.name.startsWith("val$"))
                .toList();
    }
}
