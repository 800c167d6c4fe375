package io.rtdebug.it.oracle;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Libraries from Maven Central, which the build has copied into a folder, and a program that gives them work. */
public final class RealLibraries {
    static final String WORKLOAD = """
            package work;

            import com.google.common.base.*;
            import com.google.common.collect.*;
            import com.google.common.math.*;
            import java.sql.*;
            import java.util.*;
            import org.apache.commons.lang3.StringUtils;

            public class Workload {
                public static String show(Object value) {
                    boolean plain = value == null || value instanceof String || value instanceof Boolean || value instanceof Character;
                    return plain ? "" + ("" + value).hashCode() : value.getClass().isHidden() ? "hidden" : value.getClass().getName();
                }

                public static boolean any(Object... values) {
                    return true;
                }

                public static void main(String[] args) throws Exception {
                    List<Object> results = new ArrayList<>();
                    List<String> words = Splitter.on(CharMatcher.anyOf(" ,")).omitEmptyStrings().splitToList("oak, elm ash,oak yew fir");
                    results.add(ImmutableSortedMultiset.copyOf(words) + " " + Multimaps.index(words, word -> word.charAt(0)));
                    results.add(Ordering.natural().reverse().greatestOf(Sets.newLinkedHashSet(words), 3) + " " + BigIntegerMath.factorial(25));
                    RangeSet<Integer> ranges = TreeRangeSet.create(List.of(Range.closed(1, 9), Range.open(20, 30)));
                    ranges.remove(Range.closedOpen(3, 5));
                    results.add(ranges.complement() + CaseFormat.LOWER_CAMEL.to(CaseFormat.UPPER_UNDERSCORE, "someLongName"));
                    results.add(StringUtils.abbreviateMiddle(StringUtils.join(words, '/'), "..", 12) + StringUtils.swapCase("Elm"));
                    results.add(org.apache.commons.lang3.math.Fraction.getFraction("2 3/8").pow(2) + " " + org.apache.commons.lang3.math.NumberUtils.createNumber("0x1F"));
                    results.add(org.apache.commons.lang3.time.DurationFormatUtils.formatDurationWords(93_784_000, true, true));
                    try (Connection database = DriverManager.getConnection("jdbc:h2:mem:"); Statement sql = database.createStatement()) {
                        sql.execute("create table pet(name varchar primary key, legs int); insert into pet values ('cat', 4), ('hen', 2), ('dog', 4)");
                        for (ResultSet rows = sql.executeQuery("select legs, max(name) from pet group by legs order by 1"); rows.next(); ) {
                            results.add(rows.getString(2));
                        }
                    }
                    if (args.length > 0) {
                        results.add(kotlin.text.StringsKt.windowed("abcdef", 3, 2, true) + " " + kotlin.text.StringsKt.trimIndent("  a\\n   b"));
                        results.add(scala.jdk.javaapi.CollectionConverters.asScala(words).toVector().groupBy(String::length).toString());
                        results.add(org.apache.commons.collections.CollectionUtils.getCardinalityMap(words).get("oak"));
                        results.add(new junit.framework.TestSuite(junit.framework.TestCase.class).countTestCases());
                    }
                    System.out.println(results);
                }
            }
            """;

    private RealLibraries() {}

    public static List<Path> jars() {
        return jarsIn("target/real-libraries");
    }

    /**
     * Returns the source jars of Guava and Commons Lang. The source jars are stored away from the library jars. In a
     * neighbouring folder, which is where Gradle's cache keeps them, rtdebug would find them without being told.
     */
    static List<Path> sourceJars() {
        return jarsIn("target/sources/real");
    }

    private static List<Path> jarsIn(String folder) {
        File[] jars = new File(folder).getAbsoluteFile().listFiles();
        return Arrays.stream(Objects.requireNonNull(jars, "the libraries that mvn verify -Pfull copies"))
                .map(File::toPath)
                .sorted()
                .toList();
    }

    public static Program with(Jdk jdk, Path folder) {
        Program program = new Program(jdk, folder);
        jars().forEach(program::library);
        return program;
    }

    public static Program workload(Jdk jdk, Path folder) {
        return with(jdk, folder).file("work/Workload.java", WORKLOAD).compile("-g", "-nowarn");
    }

    /** Returns the breakpoint location of each library line that the workload runs, with how often the line runs. */
    public static Map<String, Long> linesRun(Program program, Path folder) throws IOException {
        program.file(
                "lines.conf",
                "console = none\noutput = lines.txt\ntrace on\ninclude = com.google.*\ninclude = org.apache.*\ninclude = org.h2.command.*\n");
        try (Session session = Session.start(program.process(program.command("config=lines.conf", "work.Workload")))) {
            session.awaitExit(0);
        }
        try (Stream<String> trace = Files.lines(folder.resolve("lines.txt"))) {
            return trace.map(it -> it.split(" ")[1])
                    .filter(it -> !it.startsWith("Workload"))
                    .collect(Collectors.groupingBy(it -> it, TreeMap::new, Collectors.counting()));
        }
    }
}
