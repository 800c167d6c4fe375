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

/** What a class file declares. */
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

    /** Without code; shared, so not to be changed. */
    public ClassNode node() {
        ClassNode known = node;
        if (known == null) {
            known = read(ClassReader.SKIP_CODE);
            node = known;
        }
        return known;
    }

    /** Shared, so not to be changed. */
    public ClassNode withCode() {
        ClassNode known = withCode;
        if (known == null) {
            known = read(ClassReader.SKIP_FRAMES);
            withCode = known;
        }
        return known;
    }

    /** A copy of one's own. */
    public ClassNode read(int options) {
        ClassNode copy = new ClassNode();
        new ClassReader(bytes).accept(copy, options);
        return copy;
    }

    /** Keeps what has been worked out from the class, for as long as the header is current. */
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

    /** With slashes; empty for the unnamed package. */
    public static String packageOf(String internalName) {
        return internalName.substring(0, Math.max(internalName.lastIndexOf('/'), 0));
    }

    /** The class's own entry in its InnerClasses attribute; null for a top-level class. */
    public @Nullable InnerClassNode nesting() {
        return node().innerClasses.stream()
                .filter(it -> it.name.equals(name()))
                .findFirst()
                .orElse(null);
    }

    /** Local or anonymous. */
    public boolean isLocal() {
        InnerClassNode nesting = nesting();
        return nesting != null && (nesting.outerName == null || nesting.innerName == null);
    }

    /** The class that this one is declared in. */
    public @Nullable String parent() {
        InnerClassNode nesting = nesting();
        if (nesting == null || nesting.outerName != null) {
            return nesting == null ? null : nesting.outerName;
        }
        // Bytes that the JVM has reconstituted lack EnclosingMethod.
        int dollar = name().lastIndexOf('$');
        return node().outerClass != null ? node().outerClass : dollar > 0 ? name().substring(0, dollar) : null;
    }

    /** As declared in the source, where a nested class may be private or static. */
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

    /** The first line that has code; negative if none has. */
    public int firstLine() {
        return withCode().methods.stream()
                .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                .flatMapToInt(it -> it instanceof LineNumberNode number ? IntStream.of(number.line) : IntStream.empty())
                .min()
                .orElse(-1);
    }

    /** The fields in which a local class keeps the variables that it captures. */
    public List<FieldNode> captures() {
        return node().fields.stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) != 0 && it.name.startsWith("val$"))
                .toList();
    }
}
