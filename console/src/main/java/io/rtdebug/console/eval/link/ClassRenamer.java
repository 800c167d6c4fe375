package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.types.JavaType;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;

/** Copies a class or a type, replacing the class names that it mentions. */
final class ClassRenamer {
    private ClassRenamer() {}

    static ClassNode apply(ClassNode type, Remapper names) {
        ClassNode renamed = new ClassNode();
        type.accept(new ClassRemapper(renamed, names));
        return renamed;
    }

    static JavaType apply(JavaType type, Remapper names) {
        return type.map(part -> part instanceof JavaType.Named named
                ? new JavaType.Named(names.mapType(named.name()), named.arguments(), named.outer())
                : part);
    }

    /** Returns the class file. The compiler's stack map frames are kept, so no class is loaded to compute them. */
    static byte[] bytes(ClassNode type) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        return writer.toByteArray();
    }
}
