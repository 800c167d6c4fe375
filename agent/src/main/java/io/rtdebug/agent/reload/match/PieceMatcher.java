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
 * Finds which of a file's pieces are those that it had before, by where they stand and by their code, and never by
 * their numbers. If in doubt the new one is new, so that objects which exist keep their meaning.
 */
public final class PieceMatcher {
    private final Map<String, ClassNode> fresh;
    private final Pieces before;
    private final Pieces now;

    /** The old piece for the id of a new one. */
    private final Map<String, Piece> matches = new LinkedHashMap<>();

    private final Set<String> replaced = new LinkedHashSet<>();

    /** Both maps are by internal name. */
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

    /** Such as "a lambda in Menu.build", for each piece whose place another has taken. */
    public Set<String> replaced() {
        return replaced;
    }

    /** @param taken whether a class's name, or a class's name, a dot and a method's name, has been used before */
    public Remapper stableNames(Predicate<String> taken) {
        return new StableNames(fresh, now.all(), matches, taken);
    }

    /** @param where names the parent for the user */
    private void matchInside(String oldParent, String newParent, String where) {
        List<Piece> olds = before.all().stream()
                .filter(it -> it.parent().equals(oldParent))
                .toList();
        List<Piece> news =
                now.all().stream().filter(it -> it.parent().equals(newParent)).toList();
        Map<Piece, Piece> pairs = new LinkedHashMap<>();
        // The second round is for a method whose parameters have changed, and the third for code that has moved.
        for (Function<Piece, String> place :
                List.<Function<Piece, String>>of(Piece::place, Piece::placeName, it -> "")) {
            pair(olds, news, place, pairs);
        }

        pairs.forEach((old, piece) -> {
            matches.put(piece.id(), old);
            String inside = old.place().isEmpty() ? where : where + "." + old.placeName();
            matchInside(old.id(), piece.id(), inside);
            // The member classes of a local class.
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
        Map<Piece, Piece> byCode = alone(oldsLeft, newsLeft, code);
        Map<Piece, Piece> byStanding = alone(oldsLeft, newsLeft, standing);
        // Among like statements, one that was removed and another that was added are not the same.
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

    /** The pairs that share a key with each other and with nothing else. */
    private static Map<Piece, Piece> alone(List<Piece> olds, List<Piece> news, Function<Piece, String> key) {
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
