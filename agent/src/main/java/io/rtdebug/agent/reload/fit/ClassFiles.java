package io.rtdebug.agent.reload.fit;

import io.rtdebug.console.eval.types.ClassHeader;
import java.util.Arrays;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;

/** Reads and writes class files. Stack map frames are never computed, so no class has to be loaded. */
public final class ClassFiles {
    private ClassFiles() {}

    public static ClassNode read(byte[] bytes) {
        return new ClassHeader(bytes).read(ClassReader.EXPAND_FRAMES);
    }

    public static ClassNode header(byte[] bytes) {
        return new ClassHeader(bytes).read(ClassReader.SKIP_CODE);
    }

    public static byte[] write(ClassNode node) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        node.accept(writer);
        return writer.toByteArray();
    }

    /** Returns whether two class files are the same, apart from the order of their constant pools. */
    public static boolean areAlike(byte[] one, byte[] other) {
        return Arrays.equals(one, other) || Arrays.equals(write(read(one)), write(read(other)));
    }
}
