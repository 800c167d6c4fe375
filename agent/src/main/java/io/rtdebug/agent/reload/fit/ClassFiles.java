package io.rtdebug.agent.reload.fit;

import io.rtdebug.console.eval.types.ClassHeader;
import java.util.Arrays;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;

/** Reads and writes class files. No frame is computed, so no class is loaded. */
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

    /** Whether two differ in no more than the order of their constants. */
    public static boolean areAlike(byte[] one, byte[] other) {
        return Arrays.equals(one, other) || Arrays.equals(write(read(one)), write(read(other)));
    }
}
