package io.rtdebug.agent.reload.match;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;

/**
 * Matches the <i>pieces</i> of a new version of a file with those of the old version. A piece is something that the
 * compiler names with a number, such as a lambda or an anonymous class. Pieces are matched by position and by code,
 * never by number. A piece whose match is in doubt counts as new, so that existing objects keep their behaviour.
 */
public final class PieceMatcher {
    private final Map<String, ClassNode> fresh;
    private final Pieces before;
    private final Pieces now;

    /** Maps the id of each matched new piece to its old piece. */
    private final Map<String, Piece> matches = new LinkedHashMap<>();

    private final Set<String> replaced = new LinkedHashSet<>();

    /** Matches the pieces of the old and new classes of one file. Both maps are keyed by internal name. */
    public PieceMatcher(Map<String, ClassNode> old, Map<String, ClassNode> fresh) {
        this.fresh = fresh;
        boolean usesNames = Body.haveNames(old.values()) && Body.haveNames(fresh.values());
        before = new Pieces(old, usesNames);
        now = new Pieces(fresh, usesNames);
        now.all().stream()
                .map(Piece::parent)
                .filter(it -> !now.isNumbered(it))
                .distinct()
                .forEach(it -> matchInside(it, it, it));
    }

    /**
     * Returns a description, such as "a lambda in Menu.build", of each unmatched old piece that was created by a method
     * which now creates an unmatched new piece. Existing objects of such an old piece keep their old code.
     */
    public Set<String> replaced() {
        return replaced;
    }

    /**
     * Returns a remapper that gives each matched piece its old name, and each new piece an unused name.
     *
     * @param taken tests whether a class name, or a {@code className.methodName}, has been used before
     */
    public Remapper stableNames(Predicate<String> taken) {
        return new StableNames(fresh, now.all(), matches, taken);
    }

    /**
     * Matches the pieces that an old and a new parent create, and then the pieces inside each matched pair. A parent is
     * the class or piece whose code creates a piece.
     *
     * @param where the parent's name, for messages to the user
     */
    private void matchInside(String oldParent, String newParent, String where) {
        List<Piece> olds = before.all().stream()
                .filter(it -> it.parent().equals(oldParent))
                .toList();
        List<Piece> news =
                now.all().stream().filter(it -> it.parent().equals(newParent)).toList();
        Map<Piece, Piece> pairs = new LinkedHashMap<>();
        // The first round pairs only pieces that are created by the same method. The second requires only the same
        // method name, in case the parameters have changed. The third accepts any method, in case the code has moved.
        for (Function<Piece, String> place :
                List.<Function<Piece, String>>of(Piece::place, Piece::placeName, it -> "")) {
            pair(olds, news, place, pairs);
        }

        pairs.forEach((old, piece) -> {
            matches.put(piece.id(), old);
            String inside = old.place().isEmpty() ? where : where + "." + old.placeName();
            matchInside(old.id(), piece.id(), inside);
            // If the piece is a local class, also match the pieces inside its member classes.
            fresh.keySet().stream()
                    .filter(it -> it.startsWith(piece.id() + "$")
                            && !it.substring(piece.id().length()).matches(".*\\$\\d.*"))
                    .forEach(
                            it -> matchInside(old.id() + it.substring(piece.id().length()), it, inside));
        });
        olds.stream()
                .filter(old -> !pairs.containsKey(old)
                        && old.outlivesItsStatement()
                        && !old.placeName().equals("<clinit>"))
                .filter(old -> news.stream()
                        .anyMatch(
                                it -> !pairs.containsValue(it) && it.placeName().equals(old.placeName())))
                .forEach(old -> replaced.add((old.method() == null ? "an anonymous or local class in " : "a lambda in ")
                        + where.substring(where.lastIndexOf('/') + 1)
                        + (old.place().isEmpty() ? "" : "." + old.placeName())));
    }

    private static void pair(
            List<Piece> olds, List<Piece> news, Function<Piece, String> place, Map<Piece, Piece> pairs) {
        Function<Piece, String> standing = it -> place.apply(it) + it.shape() + it.context();
        Function<Piece, String> code = it -> place.apply(it) + it.shape() + it.body();
        for (Piece old : olds) {
            alike(old, news, standing).stream()
                    .filter(it -> !pairs.containsKey(old)
                            && !pairs.containsValue(it)
                            && it.body().equals(old.body()))
                    .findFirst()
                    .ifPresent(it -> pairs.put(old, it));
        }

        List<Piece> oldsLeft =
                olds.stream().filter(it -> !pairs.containsKey(it)).toList();
        List<Piece> newsLeft =
                news.stream().filter(it -> !pairs.containsValue(it)).toList();
        Map<Piece, Piece> byCode = uniquePairs(oldsLeft, newsLeft, code);
        Map<Piece, Piece> byStanding = uniquePairs(oldsLeft, newsLeft, standing);
        // Several identical statements may each create a piece, and the piece of a removed statement must not be
        // matched with that of an added one. So a match by position needs, in both versions, the same method name, the
        // same count of identical statements, and the same index among those statements.
        byStanding
                .entrySet()
                .removeIf(it -> !it.getKey().placeName().equals(it.getValue().placeName())
                        || alike(it.getKey(), olds, standing).size()
                                != alike(it.getKey(), news, standing).size()
                        || alike(it.getKey(), olds, standing).indexOf(it.getKey())
                                != alike(it.getKey(), news, standing).indexOf(it.getValue()));
        addUndisputed(byCode, byStanding, pairs);
        addUndisputed(byStanding, byCode, pairs);
    }

    private static void addUndisputed(Map<Piece, Piece> found, Map<Piece, Piece> rival, Map<Piece, Piece> pairs) {
        found.forEach((old, piece) -> {
            if (!rival.containsKey(old) && !rival.containsValue(piece)) {
                pairs.put(old, piece);
            }
        });
    }

    /**
     * Returns the pairs of an old and a new piece that have the same key, where no other piece in either list has that
     * key.
     */
    private static Map<Piece, Piece> uniquePairs(List<Piece> olds, List<Piece> news, Function<Piece, String> key) {
        Map<Piece, Piece> pairs = new LinkedHashMap<>();
        for (Piece old : olds) {
            List<Piece> candidates = alike(old, news, key);
            if (candidates.size() == 1 && alike(old, olds, key).size() == 1) {
                pairs.put(old, candidates.get(0));
            }
        }
        return pairs;
    }

    private static List<Piece> alike(Piece piece, List<Piece> among, Function<Piece, String> key) {
        String wanted = key.apply(piece);
        return among.stream().filter(it -> key.apply(it).equals(wanted)).toList();
    }
}
