package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.types.JavaType;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;

/** Copies a class with other class names in it. */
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

    /** The frames are ECJ's, so no class is loaded to compute them. */
    static byte[] bytes(ClassNode type) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        return writer.toByteArray();
    }
}
