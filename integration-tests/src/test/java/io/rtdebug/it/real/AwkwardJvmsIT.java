package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.rtdebug.it.support.Installed;
import io.rtdebug.it.support.Jars;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** Tests {@code rtdebug run} with a JVM that accepts no agent, or that rejects a class. */
class AwkwardJvmsIT {
    private static final String HELLO = """
            public class Main extends ClassLoader {
                public Main(ClassLoader parent) { super(parent); }
                public static void main(String[] args) { System.out.println("it ran"); }
            }
            """;

    /**
     * A program with its own agent, which corrupts a class by turning {@code sipush 12345, ireturn} into
     * {@code sipush 12345, areturn}. It does so either before or after rtdebug has inserted its probes.
     */
    private static final String SPOILT = """
            import java.lang.instrument.*;
            import java.nio.charset.StandardCharsets;
            public class Main {
                static class Victim {
                    static int number() { return 12345; }
                }
                public static void premain(String afterProbes, Instrumentation instrumentation) {
                    instrumentation.addTransformer(new ClassFileTransformer() {
                        public byte[] transform(ClassLoader loader, String name, Class<?> old, java.security.ProtectionDomain domain, byte[] bytes) {
                            if (!"Main$Victim".equals(name) || loader != Main.class.getClassLoader()) {
                                return null;
                            }
                            String text = new String(bytes, StandardCharsets.ISO_8859_1);
                            return text.replaceFirst("(?s)(\\u001109.*?)\\u00ac", "$1\\u00b0").getBytes(StandardCharsets.ISO_8859_1);
                        }
                    }, Boolean.parseBoolean(afterProbes));
                }
                public static void main(String[] args) {
                    try {
                        Victim.number();
                    } catch (VerifyError dropped) {
                        System.out.println("dropped a class");
                    }
                }
            }
            """;

    private static String run(Program program, int status, String... arguments) {
        try (Session session = Session.start(program.underRun(arguments))) {
            return session.endInput().awaitExit(status);
        }
    }

    private static Program spoilt(Jdk jdk, Path folder) {
        Program program = Program.of(jdk, folder, SPOILT)
                .file("manifest", "Premain-Class: Main\nCan-Retransform-Classes: true\n");
        Jars.run(
                "cfm",
                folder.resolve("spoiler.jar").toString(),
                folder.resolve("manifest").toString());
        return program;
    }

    @OnEachJdk
    void aClassThatIsRejectedOnlyWithProbesIsOurFaultAndFailsTheRun(Jdk jdk, @TempDir Path folder) {
        assertThat(run(spoilt(jdk, folder), 70, "-javaagent:spoiler.jar=true", "Main"))
                .contains("dropped a class", "error: the JVM rejected Main$Victim", "rtdebug's fault")
                .endsWith("exclude=Main$Victim avoids it\n");
    }

    @OnEachJdk
    void aClassThatWasBadBeforeItsProbesIsNotOurFault(Jdk jdk, @TempDir Path folder) {
        assertThat(run(spoilt(jdk, folder), 0, "-javaagent:spoiler.jar=false", "Main"))
                .contains("dropped a class")
                .doesNotContain("fault");
    }

    @OnEachJdk
    void anAotTrainingRunGoesOnWithoutStops(Jdk jdk, @TempDir Path folder) {
        assumeTrue(jdk.release() >= 25, "the AOT cache is new in JDK 25");
        Program program = Program.of(jdk, folder, HELLO);
        Jars.pack(folder.resolve("classes"), folder.resolve("app.jar"), "Main");

        assertThat(run(program, 0, "-XX:AOTMode=record", "-XX:AOTConfiguration=app.conf", "-jar", "app.jar"))
                .contains("it ran", "nothing stopped: a JVM was training an AOT cache");
        assertThat(folder.resolve("app.conf")).isNotEmptyFile();
    }

    @OnEachJdk
    void aFlagThatKeepsAgentsOutIsNamed(Jdk jdk, @TempDir Path folder) {
        assertThat(run(Program.of(jdk, folder, HELLO), 1, "-XX:ArchiveClassesAtExit=app.jsa", "Main"))
                .contains("nothing stopped: a JVM may refuse any agent beside -XX:ArchiveClassesAtExit");
    }

    @OnEachJdk
    void theUsersVariablesKeepBytesThatAreNoTextInTheLocale(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder).file("run.sh", """
                town=$(printf -- '-Dtown=K\\303\\266ln\\377')
                export town LC_ALL=C JAVA_TOOL_OPTIONS="$town" JDK_JAVA_OPTIONS="$town"
                rtdebug run sh -c '[ "${JAVA_TOOL_OPTIONS%% *}" = "$town" ] && [ "$JDK_JAVA_OPTIONS" = "$town" ] && exit 42'
                """);
        try (Session session = Installed.shell(jdk, program, "sh run.sh")) {
            session.awaitExit(42);
        }
    }
}
