package io.rtdebug.it.oracle;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes random, well-typed Java expressions over a fixed set of locals, fields and methods. */
final class ExpressionGenerator {
    /**
     * The program in whose scope the expressions are compiled. The placeholder in this text is replaced with the body
     * of the {@code run} method.
     */
    static final String PROGRAM = """
            import java.util.*;
            import java.util.function.*;

            public class Main extends Base {
                private record Part(String name, int weight) {}
                private enum Mode { LOW, MID, HIGH }
                private static final int LIMIT = 3;
                private long stock = 1L << 40;

                private static String pick(int v) { return "int"; }
                private static String pick(long v) { return "long"; }
                private static String pick(double v) { return "double"; }
                private static String pick(Integer v) { return "Integer"; }
                private static String pick(Object v) { return "Object"; }
                private static String pick(Object... v) { return "many" + v.length; }
                @Override int scale(int v) { return v * 3; }
                private int weigh(Part part) { return part.weight + 1; }

                static void show(int number, Supplier<Object> expression) {
                    String outcome;
                    try {
                        Object value = expression.get();
                        outcome = (value == null ? "" : value.getClass().getName()) + " " + value;
                    } catch (RuntimeException e) {
                        outcome = e.getClass().getName();
                    }
                    System.out.println("#" + number + " " + outcome.chars().boxed().toList());
                }

                <T extends CharSequence> void run(T text, int i, long l, double d, byte b, char c, boolean z, Integer boxed,
                        Integer none, Object any, int[] row, List<Integer> numbers, Map<String, Part> parts, Mode mode) {
                    %s
                    System.out.println("console"); // @here
                }

                public static void main(String[] args) {
                    new Main().run(new StringBuilder("seven"), 7, -3_000_000_000L, 2.5, (byte) -100, 'k', true, 1000, null, 12,
                            new int[] {4, 0, -9}, List.of(3, 1, 2), new TreeMap<>(Map.of("a", new Part("axle", 5))), Mode.MID);
                }
            }

            class Base { int scale(int v) { return v + 1; } }
            """;

    // In the expression templates below, %I is an int, %N any number, %B a boolean, %S a string, %L a List<Integer>, %A
    // anything; # is a fresh name.
    private static final Map<Character, List<String>> LEAVES = Map.of(
            'I',
                    List.of(
                            "i",
                            "0",
                            "-1",
                            "LIMIT",
                            "Integer.MAX_VALUE",
                            "row.length",
                            "row[2]",
                            "text.length()",
                            "mode.ordinal()"),
            'N', List.of("i", "l", "d", "b", "c", "boxed", "none", "stock", "this.stock", "1.5f", "'a'", "(short) 300"),
            'B', List.of("z", "false", "(mode == Mode.HIGH)"),
            'S', List.of("\"s\"", "text.toString()", "parts.get(\"a\").name", "mode.name()"),
            'L', List.of("numbers", "List.<Integer>of()"),
            'A', List.of("any", "text", "mode", "none"));

    private static final Map<Character, List<String>> RULES = Map.of(
            'I',
                    List.of(
                            "(%I + %I)",
                            "(%I / %I)",
                            "(%I %% %I)",
                            "(%I << %I)",
                            "(%I >>> b)",
                            "(int) (double) %N",
                            "row[%I]",
                            "scale(%I)",
                            "super.scale(%I)",
                            "(%B ? %I : %I)",
                            "%S.length()",
                            "%L.size()",
                            "%L.stream().mapToInt(# -> # * %I).sum()",
                            "%L.get(%I).intValue()",
                            "new Part(%S, %I).weight",
                            "parts.values().stream().mapToInt(this::weigh).sum()",
                            "(switch (mode) { case LOW -> %I; case MID -> { int # = %I; yield # + 1; } default -> %I; })",
                            "new Object() { int get() { return %J + i; } }.get()",
                            "(any instanceof Integer # ? # + %I : -1)"),
            'N',
                    List.of(
                            "%I",
                            "(%N + %N)",
                            "(%N * %N)",
                            "(%N / %N)",
                            "(- %N)",
                            "(%B ? %N : %N)",
                            "Math.max(%N, %N)",
                            "(byte) %I",
                            "(char) %I",
                            "(long) %I"),
            'B',
                    List.of(
                            "(%N < %N)",
                            "(%I == %N)",
                            "(%B && %B)",
                            "(%B ^ %B)",
                            "(!%B)",
                            "%S.equals(%A)",
                            "%L.contains(%A)",
                            "((Object) %A instanceof Number)",
                            "%L.stream().anyMatch(# -> # > %N)"),
            'S',
                    List.of(
                            "(%S + %A)",
                            "(%N + %N + %S)",
                            "pick(%N)",
                            "pick(%A)",
                            "pick(%A, %A)",
                            "%S.substring(%I)",
                            "String.valueOf(%N)",
                            "((String) (Object) %A)",
                            "parts.get(%S).name()",
                            "Optional.of(text).map(T::length).map(# -> %S + #).get()"),
            'L',
                    List.of(
                            "List.of(%I, %I)",
                            "%L.stream().map(# -> # + %I).toList()", "%L.stream().filter(# -> %B).sorted().toList()"),
            'A', List.of("%I", "%N", "%B", "%S", "%L", "(%B ? %N : %S)"));

    private final Random random;
    private int names;

    ExpressionGenerator(long seed) {
        random = new Random(seed);
    }

    String next() {
        return expression('A', 4);
    }

    private String expression(char type, int depth) {
        // %J is an int expression inside an anonymous class. It is kept to a simple leaf, because "this" and "super"
        // mean something else there.
        if (type == 'J') {
            return expression('I', 0);
        }
        List<String> choices = (depth == 0 ? LEAVES : RULES).get(type);
        String rule = choices.get(random.nextInt(choices.size())).replace("#", "v" + names++);
        return Pattern.compile("%(.)")
                .matcher(rule)
                .replaceAll(hole -> hole.group(1).equals("%")
                        ? "%"
                        : Matcher.quoteReplacement(
                                expression(hole.group(1).charAt(0), random.nextInt(5) == 0 ? 0 : depth - 1)));
    }
}
