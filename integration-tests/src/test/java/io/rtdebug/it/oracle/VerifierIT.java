package io.rtdebug.it.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that code from old and new javac, Kotlin and Scala passes bytecode verification with every kind of probe (the
 * code that the agent inserts).
 */
class VerifierIT {
    private static final String EVERY_PROBE = "include=*,catch=no.such.Exception";
    private static final String RECORD = "record=*";
    // This program asks each class for its methods, which makes the JVM link the class, and so verify it.
    private static final String LINK_ALL = """
            import java.util.*;
            import java.util.zip.*;

            public class LinkAll {
                public static void main(String[] jars) throws Exception {
                    for (String jar : jars) {
                        int linked = 0;
                        for (ZipEntry entry : Collections.list(new ZipFile(jar).entries())) {
                            String name = entry.getName();
                            try {
                                if (name.endsWith(".class") && !name.contains("-")) {
                                    Class.forName(name.replaceFirst(".class$", "").replace('/', '.'), false, LinkAll.class.getClassLoader()).getDeclaredMethods();
                                    linked++;
                                }
                            } catch (NoClassDefFoundError optionalDependency) {
                                System.out.println(name + " needs another jar");
                            }
                        }
                        System.out.println(linked + " in " + jar);
                    }
                }
            }
            """;

    private static String run(Program program, String options, List<String> arguments) {
        try (Session session = program.start(options, arguments.toArray(String[]::new))) {
            return session.endInput().awaitExit(0);
        }
    }

    @OnEachJdk
    void everyClassOfTheRealLibrariesStillVerifies(Jdk jdk, @TempDir Path folder) {
        Program program = RealLibraries.with(jdk, folder)
                .withQuickJit()
                .file("LinkAll.java", LINK_ALL)
                .compile("-g");
        for (Path jar : RealLibraries.jars()) {
            List<String> arguments = List.of("LinkAll", jar.toString());
            // To save time, only one JDK also inserts the calls that record execution.
            String options = jdk.equals(Jdk.running()) ? EVERY_PROBE + "," + RECORD : EVERY_PROBE;
            assertThat(run(program, options, arguments))
                    .containsPattern("[1-9]\\d* in ")
                    .isEqualTo(run(program, "", arguments));
        }
    }

    @OnEachJdk
    void aWorkloadGivesTheSameResults(Jdk jdk, @TempDir Path folder) {
        Program program = RealLibraries.workload(jdk, folder).withQuickJit();
        List<String> arguments = List.of("work.Workload", "all");
        assertThat(run(program, EVERY_PROBE, arguments))
                .contains("SOME_LONG_NAME")
                .isEqualTo(run(program, "", arguments))
                .isEqualTo(run(program, RECORD, arguments));
    }

    @OnEachJdk
    void aClassFromBeforeJava6TakesAConditionAndAnAssignment(Jdk jdk, @TempDir Path folder) {
        try (Session session = RealLibraries.workload(jdk, folder)
                .withQuickJit()
                .start("break=CollectionUtils.getCardinalityMap if coll.size() == 6", "work.Workload", "all")) {
            session.await("Stopped at CollectionUtils.java")
                    .type("next")
                    .type("coll = Collections.nCopies(77, \"oak\")")
                    .type("continue")
                    .await(", 77, ")
                    .awaitExit(0);
        }
    }

    @OnEachJdk
    void aMethodNearTheLimitOf64KbStillTakesABreakpoint(Jdk jdk, @TempDir Path folder) {
        // Each "total++" line compiles to three bytes of bytecode, so 21,700 of them nearly fill the 64 KB.
        Program program = Program.of(
                jdk,
                folder,
                "public class Main { public static void main(String[] args) {\nint total = 0;\n"
                        + "total++;\n".repeat(21_700) + "System.out.println(\"total \" + total);\n} }");
        try (Session session = program.start("break=Main.java:20003 if total > 5", "Main")) {
            session.type("total")
                    .await("total ==> 20000")
                    .type("total = 0")
                    .type("continue")
                    .await("total 1700")
                    .awaitExit(0);
        }
    }
}
