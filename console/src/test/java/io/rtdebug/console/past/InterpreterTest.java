package io.rtdebug.console.past;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Checks the interpreter against the JVM, by running the same {@code toString} methods in both. */
class InterpreterTest {
    private static final double[] EDGES = {0, -0.0, 1, -1, Double.NaN, 1e300, -1e19, Integer.MIN_VALUE, 65_536.5, 63};

    private record Numbers(double left, double right) {
        @Override
        public String toString() {
            int i = (int) left;
            int j = (int) right;
            long l = (long) left;
            long m = (long) right;
            float f = (float) left;
            float g = (float) right;
            List<Object> results = new ArrayList<>(List.of(i + j, i - j, i * j, i << j, i >> j, i >>> j, i & j, i | j));
            results.addAll(List.of(i ^ j, -i, l + m, l - m, l * m, l << j, l >> j, l >>> j, l & m, l | m, l ^ m, -l));
            results.addAll(List.of(f + g, f - g, f * g, f / g, f % g, -f, left + right, left / right, left % right));
            results.addAll(List.of((byte) i, (short) i, (int) (char) i, (float) l, (float) i, (double) l, (int) l));
            results.addAll(List.of((long) f, (int) f, f < g, f >= g, left > right, left <= right, l < m, i != j));
            try {
                results.addAll(List.of(i / j, i % j, l / m, l % m));
            } catch (ArithmeticException byZero) {
                results.add(byZero.getMessage());
            } finally {
                results.add("end");
            }
            return results.toString();
        }
    }

    private record Pair(String name, int size) {}

    private record Everyday(int seed) {
        @Override
        public String toString() {
            int[][] grid = new int[3][2];
            grid[Math.floorMod(seed, 3)][1] += seed;
            List<Pair> pairs = IntStream.range(0, 40)
                    .mapToObj(it -> new Pair("p" + (it * seed) % 7, it % 5))
                    .distinct()
                    .sorted(Comparator.comparing(Pair::name)
                            .thenComparingInt(Pair::size)
                            .reversed())
                    .toList();
            Map<String, Long> counts = new ConcurrentHashMap<>(
                    pairs.stream().collect(Collectors.groupingBy(Pair::name, TreeMap::new, Collectors.counting())));
            String kind =
                    switch (pairs.get(0).name()) {
                        case "p6" -> "six";
                        case "p0" -> "none";
                        default -> "other";
                    };
            return Arrays.deepToString(grid.clone()) + pairs + pairs.hashCode() + counts + kind;
        }
    }

    private static final class Counter {
        int count = 1;
        List<Integer> seen = new ArrayList<>(List.of(1));

        @Override
        public String toString() {
            seen.add(++count);
            return count + " " + seen;
        }
    }

    /** A moment at which everything was as it is now, and is proved unless {@code isUnproved} accepts the cell. */
    private record Unchanged(Predicate<Cell> isUnproved, Map<Class<?>, Object> attachments)
            implements Past, Past.ClassFiles {
        @Override
        public Reading read(Cell cell, Object now) {
            return new Reading(now, isUnproved.test(cell));
        }

        @Override
        public String textOf(Object builder) {
            return builder.toString();
        }

        @Override
        public boolean hasPresentLocale() {
            return true;
        }

        @Override
        public ClassFiles classFiles() {
            return this;
        }

        @Override
        public byte[] of(Class<?> type) {
            try (InputStream file =
                    type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
                return file.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public Set<String> editedConstants() {
            return Set.of();
        }

        @Override
        public <T> T attachment(Class<T> type, Supplier<T> maker) {
            return type.cast(attachments.computeIfAbsent(type, key -> maker.get()));
        }
    }

    private final PastValues proved = new PastValues(new Unchanged(cell -> false, new HashMap<>()));

    @Test
    void computesWithNumbersAsTheJvmDoes() {
        Random random = new Random(42);
        double[] values = Arrays.copyOf(EDGES, EDGES.length + 6);
        for (int at = EDGES.length; at < values.length; at++) {
            values[at] = random.nextGaussian() * Math.pow(10, random.nextInt(20));
        }
        for (double left : values) {
            for (double right : values) {
                Numbers numbers = new Numbers(left, right);
                assertThat(proved.text(numbers)).as("%s and %s", left, right).isEqualTo(numbers.toString());
            }
        }
    }

    @Test
    void runsRecordsStreamsAndCollectionsAsTheJvmDoes() {
        for (int seed = -3; seed < 4; seed++) {
            assertThat(proved.text(new Everyday(seed))).isEqualTo(new Everyday(seed).toString());
        }
    }

    @Test
    void whatAToStringWritesDoesNotReachTheObject() {
        Counter counter = new Counter();
        assertThat(proved.text(counter)).isEqualTo("2 [1, 2]");
        assertThat(proved.text(counter)).isEqualTo("2 [1, 2]");
        assertThat(counter.count).isEqualTo(1);
        assertThat(counter.seen).containsExactly(1);
    }

    @Test
    void oneUnprovedReadLeavesNoAnswer() {
        PastValues partly = new PastValues(new Unchanged(Cell.OfArray.class::isInstance, new HashMap<>()));
        List<String> names = new ArrayList<>(List.of("ann"));
        assertThat(partly.page(names, 0, 0).size()).isEqualTo(1);
        assertThat(partly.page(names, 0, 1)).isNull();
        assertThat(partly.text(names)).isNull();
    }

    @Test
    void aToStringThatNeverEndsIsGivenUp() {
        Object endless = new Object() {
            @Override
            public String toString() {
                long rounds = 1;
                while (rounds != 0) {
                    rounds++;
                }
                return "never";
            }
        };
        assertThat(proved.text(endless)).isNull();
    }
}
