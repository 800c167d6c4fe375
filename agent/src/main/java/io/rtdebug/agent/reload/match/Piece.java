package io.rtdebug.agent.reload.match;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodNode;

/**
 * Something that the compiler names with a number, in one version of a source file: a lambda, an anonymous or local
 * class, a synthetic accessor or a switch table. An edit may change those numbers, so they appear only in {@code id},
 * {@code owner} and {@code parent}, and are replaced by a placeholder in the other components.
 *
 * @param method the method of a lambda or accessor; null if the piece is a class
 * @param parent the id of the piece whose code creates this piece, or, if the creating code is not a piece, the name of
 *     the class that has that code
 * @param place the name and descriptor of the method that creates this piece
 * @param shape what existing instances, and the code that creates instances, rely on: the piece's type, and the
 *     variables that it captures, in order
 * @param context the statement that creates this piece, as text; for a local class, its simple name
 * @param body a digest of the piece's code, including the code of the pieces that it uses
 * @param outlivesItsStatement false if an instance is unlikely to exist once the creating statement has finished
 */
record Piece(
        String owner,
        @Nullable MethodNode method,
        String parent,
        String place,
        String shape,
        String context,
        String body,
        boolean outlivesItsStatement) {
    String id() {
        return id(owner, method);
    }

    static String id(String owner, @Nullable MethodNode method) {
        return method == null ? owner : owner + "." + method.name + method.desc;
    }

    String placeName() {
        return place.replaceFirst("\\(.*", "");
    }
}
