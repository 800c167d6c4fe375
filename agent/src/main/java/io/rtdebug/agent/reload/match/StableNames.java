package io.rtdebug.agent.reload.match;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Renames the <i>pieces</i> of a newly compiled file: the lambdas, anonymous classes and other things that the compiler
 * names with a number. A piece that existed before gets its old name back, and a new piece gets a name that has never
 * been used.
 */
final class StableNames extends Remapper {
    private final Map<String, String> classNames = new HashMap<>();
    private final Map<String, String> methodNames = new HashMap<>();
    private final Set<String> given = new HashSet<>();
    private final Predicate<String> taken;

    /** @param matches maps the id of each matched new piece to its old piece */
    StableNames(
            Map<String, ClassNode> classes,
            Collection<Piece> pieces,
            Map<String, Piece> matches,
            Predicate<String> taken) {
        super(Opcodes.ASM9);
        this.taken = taken;
        // Outer classes are named first, since an outer class's name is part of the names of its inner classes.
        pieces.stream()
                .filter(it -> it.method() == null)
                .sorted(Comparator.comparing(it -> it.owner().length()))
                .forEachOrdered(it -> nameClass(Objects.requireNonNull(classes.get(it.owner())), matches.get(it.id())));
        for (Piece piece : pieces) {
            if (piece.method() != null) {
                nameMethod(piece, piece.method(), matches.get(piece.id()));
            }
        }
    }

    private void nameClass(ClassNode type, @Nullable Piece old) {
        String outer = map(type.name.substring(0, Math.max(type.name.lastIndexOf('$'), 0)));
        classNames.put(
                type.name,
                old != null
                        ? old.owner()
                        : freeName(map(type.name), number -> outer + "$" + number + Pieces.simpleName(type)));
    }

    private void nameMethod(Piece piece, MethodNode method, @Nullable Piece old) {
        String owner = map(piece.owner()) + ".";
        String stem = method.name.replaceFirst("\\d+$", "");
        methodNames.put(
                piece.id(),
                old != null
                        ? Objects.requireNonNull(old.method()).name
                        : freeName(owner + method.name, number -> owner + stem + number)
                                .substring(owner.length()));
    }

    private String freeName(String wanted, IntFunction<String> numbered) {
        String name = wanted;
        for (int number = 1; taken.test(name) || !given.add(name); number++) {
            name = numbered.apply(number);
        }
        return name;
    }

    @Override
    public String map(String name) {
        String known = classNames.get(name);
        int dollar = name.lastIndexOf('$');
        return known != null ? known : dollar <= 0 ? name : map(name.substring(0, dollar)) + name.substring(dollar);
    }

    @Override
    public String mapMethodName(String owner, String name, String descriptor) {
        return methodNames.getOrDefault(owner + "." + name + descriptor, name);
    }
}
