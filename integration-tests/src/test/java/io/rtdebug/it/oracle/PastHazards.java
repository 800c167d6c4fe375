package io.rtdebug.it.oracle;

import static io.rtdebug.it.oracle.PastChanges.lines;

import java.util.List;

/** What a wild {@link PastProgram} adds to a plain one: changes that the stopped thread's record does not show. */
final class PastHazards {
    /**
     * A change that is made just before a moment, another that is made just after it (and often undoes the first), and
     * the questions that would tell. {@code $v} is a variable of the episode's own, because a variable that an earlier
     * hazard had reached would be marked anyway. {@code $t} is the episode's number.
     */
    record Episode(String variable, String before, String after, List<String> questions) {}

    private static final String LIST = "List<Integer> $v = new ArrayList<>(List.of($n, 6))";
    private static final String MAP = "Map<String, Integer> $v = new HashMap<>(Map.of(\"a\", $n))";
    private static final String ARRAY = "int[] $v = {$n, 6}";
    private static final String CELL = "Cell $v = new Cell()";
    private static final String SWAP = "Keeper.swap($t);";

    static final List<Episode> EPISODES = List.of(
            swapped(LIST, "Keeper.keep($t, $v);", "$v.get(0)", "$v => $v"),
            swapped(LIST, "Keeper.keep($t, $v.subList(1, 2));", "$v.toString()"),
            swapped(LIST, "Keeper.keepCursor($t, $v.listIterator());", "$v.get(0)"),
            swapped("List<Integer> $v = Keeper.make($t)", "", "$v.get(0)"),
            swapped(MAP, "Keeper.keep($t, $v);", "$v.get(\"a\")"),
            swapped(MAP, "Keeper.keepEntry($t, $v.entrySet().iterator().next());", "$v.toString()"),
            swapped(ARRAY, "Keeper.keep($t, $v);", "$v[0]", "$v => Arrays.toString($v)"),
            swapped("Integer[] $v = {$n, 6}", "Keeper.keep($t, Arrays.asList($v));", "$v[0]"),
            episode(CELL, "Run.reflect($v, \"value\", 50);", "Run.reflect($v, \"value\", 1);", "$v.value", "$v.sum()"),
            episode(CELL, "Run.reflect($v, \"fixed\", 50);", "Run.reflect($v, \"fixed\", 2);", "$v.fixed", "$v.sum()"),
            episode(CELL, "", "Run.reflect($v, \"title\", $w);", "$v.title", "$v.toString()"),
            episode("", "Run.reflect(null, \"shared\", 50);", "Run.reflect(null, \"shared\", 1);", "Cell.shared"),
            episode(CELL, elsewhere("() -> $v.value = 50"), elsewhere("() -> $v.value = 1"), "$v.value", "$v.sum()"),
            episode(ARRAY, elsewhere("() -> $v[1] = 50"), elsewhere("() -> $v[1] = 6"), "$v[1]"),
            episode(LIST, elsewhere("() -> $v.set(1, 50)"), elsewhere("() -> $v.set(1, 6)"), "$v.get(1)"),
            episode(LIST, "$v.add($m);", elsewhere("$v::clear"), "$v.size()", "$v.get(0)"),
            episode(MAP, "$v.put($w, $m);", elsewhere("$v.keySet()::clear"), "$v.toString()"),
            episode(
                    "StringBuilder $v = new StringBuilder(\"abc\")",
                    elsewhere("$v::reverse"),
                    elsewhere("$v::reverse"),
                    "$v.toString()"),
            episode(
                    "AtomicInteger $v = new AtomicInteger()",
                    elsewhere("$v::incrementAndGet"),
                    elsewhere("$v::decrementAndGet"),
                    "$v.get()"),
            episode(
                    "",
                    "Context.USER.set($w);",
                    "Context.USER.remove();",
                    "Context.USER.get()",
                    "Context.user()",
                    "Context.CURRENT.get()"),
            // Reading Late.SEEN would initialise the class too early, so until then the program notes the value that
            // the initialiser would compute.
            episode(
                    "boolean $v = false",
                    "",
                    "Shop.total += 1000; Run.say(Late.SEEN); $v = true;",
                    "Late.SEEN => $v ? Late.SEEN : Shop.total"),
            episode("LateState $v = null", "", "$v = LateState.OPEN;", "$v == LateState.DONE"),
            episode(
                    "Fees $v = new Fees()",
                    "$v.base += Fees.of($m);",
                    "$v.base++;",
                    "Fees.GRACE.toDays()",
                    "Fees.of(2)",
                    "$v.due()",
                    "\"\" + $v"));

    /** Statements that expose the plain variables to the same hazards. */
    static final List<String> STATEMENTS = lines("""
            Run.elsewhere(() -> $L.add($n));
            Run.elsewhere(() -> $M.put($w, $n));
            Run.elsewhere(() -> { tea.count += $n; Shop.total++; });
            Run.elsewhere($S::clear);
            Run.elsewhere($Q::poll);
            Run.elsewhere($B::reverse);
            Keeper.keep(-1, $L); Keeper.swap(-1);
            Keeper.keep(-1, $M); Keeper.swap(-1);
            Keeper.keep(-1, $A); Keeper.swap(-1);
            Keeper.swap(-1);
            Item.class.getDeclaredField("cents").setLong($I, $n);
            recent.get($w);
            """);

    /** Reading this map reorders it, so it is never the subject of a question. */
    static final String ACCESS_ORDERED = "Map<String, Integer> recent = new LinkedHashMap<>(4, 1, true)";

    static final String FILLING = "recent.put(\"fig\", 1); recent.put(\"Aa\", 2); recent.put(\"last\", 3);";

    /** Changes that the test types in the past. */
    static final List<String> DISGUISED = lines("""
            recent.get(recent.keySet().iterator().next())
            Unused.token
            Context.USER.set("typed")
            Run.reflect(null, "shared", 77)
            Run.elsewhere($L::clear)
            library.Keeper.keep(-2, $A).length
            library.Keeper.swap(-1)
            """);

    static final String END_STATE = "recent + Context.user() + Cell.shared";

    private PastHazards() {}

    private static Episode swapped(String variable, String handOver, String... questions) {
        return episode(variable, handOver + " " + SWAP, SWAP, questions);
    }

    private static Episode episode(String variable, String before, String after, String... questions) {
        return new Episode(variable, before, after, List.of(questions));
    }

    private static String elsewhere(String work) {
        return "Run.elsewhere(" + work + ");";
    }
}
