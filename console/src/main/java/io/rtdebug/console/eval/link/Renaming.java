package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.types.JavaType;
import java.util.List;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;

/** Copies a class with other class names in it. */
final class Renaming {
    private Renaming() {}

    static ClassNode apply(ClassNode type, Remapper names) {
        ClassNode renamed = new ClassNode();
        type.accept(new ClassRemapper(renamed, names));
        return renamed;
    }

    static JavaType apply(JavaType type, Remapper names) {
        if (type instanceof JavaType.ArrayOf array) {
            return new JavaType.ArrayOf(apply(array.element(), names));
        }
        if (type instanceof JavaType.Named named) {
            JavaType.Named outer = named.outer();
            List<JavaType> arguments =
                    named.arguments().stream().map(it -> apply(it, names)).toList();
            return new JavaType.Named(
                    names.mapType(named.name()),
                    arguments,
                    outer == null ? null : (JavaType.Named) apply(outer, names));
        }
        JavaType bound = type instanceof JavaType.Wildcard wildcard ? wildcard.bound() : null;
        return bound == null ? type : new JavaType.Wildcard(apply(bound, names), ((JavaType.Wildcard) type).isUpper());
    }

    /** The frames are ECJ's, so no class is loaded to compute them. */
    static byte[] bytes(ClassNode type) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        return writer.toByteArray();
    }
}
