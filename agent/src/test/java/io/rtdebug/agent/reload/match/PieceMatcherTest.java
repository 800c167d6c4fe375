package io.rtdebug.agent.reload.match;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.support.Samples;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LdcInsnNode;

class PieceMatcherTest {
    @TempDir
    Path folder;

    /**
     * Matches the lambdas of two versions of some statements. Each lambda is identified by the string literal in its
     * body. Returns a map from each new lambda's string to that of the old lambda it was matched with, or to "new" if
     * it matched no old lambda.
     */
    private Map<String, String> match(String before, String after) {
        Map<String, ClassNode> old = Samples.classes(folder, sample(before));
        Map<String, ClassNode> fresh = Samples.classes(folder, sample(after));
        Map<String, String> oldTexts = texts(old.get("Sample"));
        Remapper names =
                new PieceMatcher(old, fresh).stableNames(it -> oldTexts.containsKey(it.replace("Sample.", "")));

        ClassNode renamed = new ClassNode();
        fresh.get("Sample").accept(new ClassRemapper(renamed, names));
        return texts(renamed).entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getValue, it -> oldTexts.getOrDefault(it.getKey(), "new")));
    }

    private static String sample(String statements) {
        return """
                import java.util.function.*;
                class Sample {
                    void put(int key, Supplier<String> action) {}
                    void build(String a, String b) { %s }
                }
                """.formatted(statements.replace('\'', '"'));
    }

    private static Map<String, String> texts(ClassNode type) {
        return type.methods.stream()
                .filter(Pieces::isLambda)
                .collect(Collectors.toMap(
                        it -> it.name,
                        it -> Arrays.stream(it.instructions.toArray())
                                .filter(LdcInsnNode.class::isInstance)
                                .map(load -> ((LdcInsnNode) load).cst.toString())
                                .collect(Collectors.joining())));
    }

    @Test
    void followsLambdasThatChangePlacesAndCodeAtOnce() {
        assertThat(match("put(1, () -> 'x'); put(2, () -> 'y');", "put(2, () -> 'Y'); put(1, () -> 'X');"))
                .isEqualTo(Map.of("X", "x", "Y", "y"));
    }

    @Test
    void goesByCodeAmongLikeStatements() {
        assertThat(match("put(1, () -> 'x'); put(1, () -> 'y');", "put(1, () -> 'y'); put(1, () -> 'x');"))
                .isEqualTo(Map.of("x", "x", "y", "y"));
    }

    @Test
    void doesNotTakeAnAddedLambdaForARemovedOne() {
        assertThat(match("put(1, () -> 'x'); put(1, () -> 'y');", "put(1, () -> 'y'); put(1, () -> 'z');"))
                .isEqualTo(Map.of("y", "y", "z", "new"));
        assertThat(match("put(1, () -> 'x');", "put(2, () -> 'z');")).isEqualTo(Map.of("z", "new"));
    }

    @Test
    void takesNeitherWhereCodeAndPlaceDisagree() {
        assertThat(match("put(1, () -> 'x'); put(2, () -> 'y');", "put(1, () -> 'y'); put(2, () -> 'x');"))
                .isEqualTo(Map.of("x", "new", "y", "new"));
    }

    @Test
    void doesNotTakeOneThatCapturesInAnotherOrder() {
        assertThat(match("put(1, () -> a.replace(b, 'x'));", "put(1, () -> b.replace(a, 'x'));"))
                .isEqualTo(Map.of("x", "new"));
    }
}
