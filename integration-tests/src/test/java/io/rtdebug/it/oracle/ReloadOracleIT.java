package io.rtdebug.it.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;

/**
 * Applies a seeded random series of edits to a running program's source. After each {@code reload} command, the program
 * must print the same as the edited source prints in a fresh JVM.
 */
class ReloadOracleIT {
    private static final int SEEDS = Integer.getInteger("rtdebug.reloadSeeds", 2);
    private static final int RELOADS = 12;

    private static final String MAIN = """
            import java.util.*;
            public class Main {
                public static void main(String[] args) throws Exception {
                    Object[] old = Work.make();
                    Set<String> oldKeys = new HashSet<>(List.of(System.getProperty("keys").split(",")));
                    do {
                        System.out.println("work " + Work.run(old, oldKeys) + " done"); // @work
                    } while (args.length > 0);
                }
            }
            """;

    @OnEachJdk
    void givesWhatAFreshJvmGives(Jdk jdk, @TempDir Path folder) {
        for (int seed = 1; seed <= SEEDS; seed++) {
            // Each JDK gets different programs. For every second seed, catch=uncaught makes the agent fully instrument
            // all the reloaded code.
            compare(
                    jdk,
                    folder.resolve("" + seed),
                    seed * 100L + jdk.release(),
                    seed % 2 == 0 ? ",catch=uncaught" : "");
        }
    }

    private static void compare(Jdk jdk, Path folder, long seed, String options) {
        EditedProgram source = new EditedProgram(seed);
        String keys = "-Dkeys=" + String.join(",", source.actionKeys());
        Map<String, String> files = source.files();
        Program program = compiled(jdk, folder.resolve("live"), files);
        List<String> edits = new ArrayList<>();

        try (Session session =
                program.start("break=Main.java:{@work}" + options, "-XX:TieredStopAtLevel=1", keys, "Main", "again")) {
            session.awaitPrompt().type("continue").await(" done", Session.PROMPT);
            for (int round = 0; round < RELOADS; round++) {
                IntStream.range(0, 1 + round % 4).forEach(i -> edits.add(source.edit()));
                edits.add("reload");
                Map<String, String> before = files;
                files = source.files();
                files.entrySet().stream()
                        .filter(it -> !it.getValue().equals(before.get(it.getKey())))
                        .forEach(it -> program.file(it.getKey(), it.getValue()));

                session.forgetOutput()
                        .type("reload")
                        .awaitPrompt()
                        .type("continue")
                        .await("Stopped at", Session.PROMPT);
                assertThat(session.output())
                        .as("seed %d, after %s", seed, edits)
                        .doesNotContain("error:")
                        .contains(fresh(folder.resolve("fresh" + round), files, keys));
            }
        }
    }

    private static Program compiled(Jdk jdk, Path folder, Map<String, String> files) {
        Program program = new Program(jdk, folder).file("Main.java", MAIN);
        files.forEach(program::file);
        return program.compile("-g");
    }

    private static String fresh(Path folder, Map<String, String> files, String keys) {
        Program program = compiled(Jdk.running(), folder, files);
        try (Session session =
                Session.start(program.process(List.of(Jdk.running().tool("java"), keys, "-cp", "classes", "Main")))) {
            return session.awaitExit(0);
        }
    }
}
