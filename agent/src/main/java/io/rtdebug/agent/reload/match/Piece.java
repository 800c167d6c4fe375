package io.rtdebug.agent.reload.match;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodNode;

/**
 * A lambda, an anonymous or local class, an accessor or a switch table, in one version of a file. Only {@code id},
 * {@code owner} and {@code parent} hold the compiler's numbers.
 *
 * @param method null if it is a class
 * @param parent the id of the piece that makes it, or else the name of the class
 * @param place the name and descriptor of the method that makes it
 * @param shape what its objects and their makers rely on: its type, and what it captures, in order
 * @param context the statement that makes it
 * @param body its code, with that of the pieces that it uses
 * @param outlivesItsStatement false if there can hardly be an object of it left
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
