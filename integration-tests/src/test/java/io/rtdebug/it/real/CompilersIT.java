package io.rtdebug.it.real;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that classes from many compilers and bytecode rewriters still pass the JVM's verifier with each kind of probe
 * (the code that the agent inserts).
 */
class CompilersIT {
    private static final List<String> OPTIONS =
            List.of("", "catch=uncaught", "record=on", "include=*,record=on,catch=uncaught,config=stops.conf");
    private static final Pattern LINE = Pattern.compile("(?m)^ +line ([1-9]\\d*):");
    private static final Pattern MUTABLE_FIELD = Pattern.compile("(?m)^  (?! |.*\\bfinal )[^(\\n]* (\\w+);$");

    // This program loads each set of classes (an Input) with its own class loader, since rewritten classes have the
    // same names as their originals.
    private static final String LINKER = """
            import java.io.File;
            import java.lang.reflect.Method;
            import java.net.*;
            import java.nio.file.*;
            import java.util.*;

            public class Main {
                public static void main(String[] classPaths) throws Exception {
                    for (String classPath : classPaths) {
                        String[] entries = classPath.split(File.pathSeparator);
                        URL[] urls = new URL[entries.length];
                        for (int i = 0; i < urls.length; i++) {
                            urls[i] = new File(entries[i]).toURI().toURL();
                        }
                        ClassLoader loader = new URLClassLoader(urls);
                        for (String name : Files.readAllLines(Path.of(entries[0], "names.txt"))) {
                            System.out.println(link(loader, name, new File(entries[0]).getName() + " " + name));
                        }
                    }
                }

                static String link(ClassLoader loader, String name, String title) throws Exception {
                    try {
                        // Asking for its methods links a class, and so verifies it.
                        Method[] methods = Class.forName(name, false, loader).getDeclaredMethods();
                        boolean covered = Arrays.stream(methods).anyMatch(it -> it.getName().equals("$jacocoInit"));
                        return "linked " + title + (covered ? " with coverage" : "");
                    } catch (LinkageError e) {
                        return "rejected " + title + ": " + e.toString().split("Current Frame|Bytecode:")[0].replaceAll("\\\\s+", " ");
                    }
                }
            }
            """;

    private static final String ASPECT = """
            public aspect Advice {
                static int count;

                pointcut running(): execution(* org.apache..*(..));
                pointcut constructing(): execution(org.apache..new(..));
                pointcut calling(): call(* java.util..*(..)) && within(org.apache..*);
                pointcut setting(): set(!final * *) && within(org.apache..*);

                before(): running() || constructing() || calling() || setting() {
                    count += thisJoinPointStaticPart.getId();
                }

                Object around(): running() || calling() || setting() {
                    return count < 0 ? null : proceed();
                }

                after(): running() || constructing() || calling() || setting() {
                    count++;
                }
            }
            """;

    // Only the public members are kept, so that ProGuard inlines or merges the others, or removes their parameters.
    private static final String SHRINKER_RULES = """
            -libraryjars java.base
            -keep public class * { public *; }
            -keepattributes *
            -dontobfuscate
            -dontwarn
            -dontnote
            """;

    @TempDir
    static Path shared;

    private static List<Input> inputs;
    private static String stops;

    /** Classes in a folder, which the agent treats as the user's code, and the jars that they depend on. */
    private record Input(String name, List<String> classes, List<String> jars) {
        Path folder() {
            return shared.resolve(name);
        }

        String classPath() {
            return Stream.concat(Stream.of(folder().toString()), jars.stream().map(CompilersIT::jar))
                    .collect(joining(File.pathSeparator));
        }
    }

    @BeforeAll
    static void unpackAndRewrite() throws IOException {
        inputs = List.of(
                unpack("javac", "org/apache/commons/lang3", "commons-lang3"),
                unpack("ecj", "org/eclipse/osgi/internal", "org.eclipse.osgi"),
                unpack("kotlinc", "kotlinx/coroutines/(flow|channels)", "kotlinx-coroutines-core-jvm", "kotlin-stdlib"),
                unpack("scalac", "scala/(util|concurrent)", "scala-library"),
                unpack("groovyc", "groovy/swing", "groovy-swing", "groovy"),
                unpack("clojure", "clojure/(main|test|reflect|java/io)", "clojure"),
                unpack("jsr", "org/apache/tools/ant/taskdefs", "ant"),
                weave(),
                shrink());
        Set<String> commands = new LinkedHashSet<>();
        inputs.forEach(input -> commands.addAll(stopsIn(input)));
        stops = String.join("\n", commands);
        assertThat(stops).contains("break ", "watch field ");
    }

    @OnEachJdk
    void everyClassStillVerifies(Jdk jdk, @TempDir Path folder) {
        compare(jdk, folder, List.of(), "");
    }

    @OnEachJdk
    void everyClassStillVerifiesAfterJacoco(Jdk jdk, @TempDir Path folder) {
        String jacoco = "-javaagent:" + Applications.library("org.jacoco.agent-runtime")
                + "=output=none,includes=org.apache.*:org.eclipse.osgi.*:kotlinx.*:scala.*:groovy.swing.*:clojure.*";
        compare(jdk, folder, List.of(jacoco), " with coverage");
    }

    private static void compare(Jdk jdk, Path folder, List<String> earlierAgents, String sign) {
        Program program = Program.of(jdk, folder, LINKER).withQuickJit().file("stops.conf", stops);
        List<String> bare = command(program, "", earlierAgents);
        bare.removeIf(argument -> argument.startsWith("-javaagent:" + Program.JAR));
        List<String> plain = run(program, bare).lines().toList();
        for (Input input : inputs) {
            assertThat(plain)
                    .as("the classes from %s that link without the agent", input.name())
                    .filteredOn(line -> line.startsWith("linked " + input.name() + " ") && line.endsWith(sign))
                    .hasSizeGreaterThan(input.classes().size() / 2);
        }
        assertSoftly(softly -> {
            for (String options : OPTIONS) {
                List<String> probed = run(program, command(program, options, earlierAgents))
                        .lines()
                        .toList();
                softly.assertThat(differences(plain, probed))
                        .as("what differs with the options '%s'", options)
                        .isEmpty();
                // Some breakpoints never bind (are never set in a loaded class), such as breakpoints in classes that
                // need a missing jar.
                softly.assertThat(probed.stream()
                                .filter(line -> line.contains(" never bound: "))
                                .count())
                        .as("the breakpoints and watches that never bound")
                        .isLessThan(stops.lines().count() / 10);
            }
        });
    }

    private static List<String> differences(List<String> plain, List<String> probed) {
        Set<String> before = new HashSet<>(plain);
        Set<String> after = new HashSet<>(probed);
        Stream<String> added = probed.stream()
                .filter(line -> !before.contains(line))
                .filter(line -> line.matches("(linked|rejected|rtdebug: cannot put probes) .*"));
        Stream<String> lost = plain.stream()
                .filter(line -> line.startsWith("linked ") && !after.contains(line))
                .map(line -> "no longer " + line);
        return Stream.concat(added, lost).toList();
    }

    private static List<String> command(Program program, String options, List<String> earlierAgents) {
        List<String> command =
                program.command(options.isEmpty() ? "console=stdio" : "console=stdio," + options, "Main");
        command.addAll(1, earlierAgents);
        inputs.forEach(input -> command.add(input.classPath()));
        return command;
    }

    private static String run(Program program, List<String> command) {
        try (Session session = Session.start(program.process(command))) {
            return session.endInput().awaitExit(0);
        }
    }

    /** Unpacks classes from {@code jars[0]}. A class is unpacked if the start of its path matches the pattern. */
    private static Input unpack(String name, String pattern, String... jars) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(Path.of(jar(jars[0])))) {
            copyClasses(zip.getPath("/"), pattern, shared.resolve(name));
        }
        return input(name, jars);
    }

    private static Input weave() throws IOException {
        Input original = unpack("unwoven", "org/apache/commons/lang3/(time|concurrent|text)", "commons-lang3");
        Files.writeString(shared.resolve("Advice.aj"), ASPECT);
        rewrite(
                "org.aspectj.tools.ajc.Main -17 -g -nowarn -Xlint:ignore -inpath unwoven -d aspectj Advice.aj -cp",
                jar("aspectjrt") + File.pathSeparator + jar("commons-lang3"));
        Input woven = input("aspectj", "commons-lang3", "aspectjrt");
        assertThat(woven.folder().resolve("org/apache/commons/lang3/time/StopWatch.class"))
                .binaryContent()
                .asString()
                .contains("ajc$before", "ajc$after", "_aroundBody");
        assertThat(woven.classes()).containsAll(original.classes());
        return woven;
    }

    private static Input shrink() throws IOException {
        // Copy the classes of java.base into a folder for ProGuard, which cannot read the JDK's runtime image. Not
        // every JDK has jmod files that could be used instead.
        Path base = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules/java.base");
        copyClasses(base, "java/", shared.resolve("java.base"));
        Files.writeString(shared.resolve("rules.pro"), SHRINKER_RULES);
        rewrite("proguard.ProGuard -injars javac -outjars proguard -include", "rules.pro");
        return input("proguard");
    }

    /** Runs a bytecode rewriter. The last argument is passed separately because it may contain spaces. */
    private static void rewrite(String mainClassAndArguments, String last) {
        List<String> command = new ArrayList<>(List.of(Jdk.running().tool("java"), "-XX:TieredStopAtLevel=1", "-cp"));
        command.add(Applications.file("compilers/target") + File.separator + "*");
        command.addAll(List.of(mainClassAndArguments.split(" ")));
        command.add(last);
        run(new Program(Jdk.running(), shared), command);
    }

    private static Input input(String name, String... jars) throws IOException {
        Path folder = shared.resolve(name);
        List<String> classes = classFiles(folder).stream()
                .map(file -> file.replaceFirst("\\.class$", "").replace('/', '.'))
                .toList();
        Files.write(folder.resolve("names.txt"), classes);
        return new Input(name, classes, List.of(jars));
    }

    private static void copyClasses(Path from, String pattern, Path to) throws IOException {
        Pattern wanted = Pattern.compile(pattern);
        for (String file : classFiles(from)) {
            if (wanted.matcher(file).lookingAt()) {
                Files.createDirectories(to.resolve(file).getParent());
                Files.copy(from.resolve(file), to.resolve(file));
            }
        }
    }

    private static List<String> classFiles(Path root) throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            return files.map(file -> root.relativize(file).toString().replace(File.separatorChar, '/'))
                    .filter(file -> file.endsWith(".class") && !file.contains("-"))
                    .distinct()
                    .sorted()
                    .toList();
        }
    }

    /**
     * Returns commands for a config file that give each class a breakpoint on its middle source line and a watchpoint
     * on a field. Each class needs its own commands, because a breakpoint location has no wildcards.
     */
    private static List<String> stopsIn(Input input) {
        List<String> arguments = new ArrayList<>(List.of("-p", "-c", "-l"));
        input.classes()
                .forEach(name -> arguments.add(input.folder()
                        .resolve(name.replace('.', '/') + ".class")
                        .toString()));
        StringWriter listing = new StringWriter();
        PrintWriter writer = new PrintWriter(listing);
        ToolProvider.findFirst("javap").orElseThrow().run(writer, writer, arguments.toArray(String[]::new));
        String[] bodies = listing.toString().split("(?m)^}\\R");
        assertThat(bodies.length)
                .as("the classes that javap lists")
                .isEqualTo(input.classes().size());
        List<String> commands = new ArrayList<>();
        for (int index = 0; index < bodies.length; index++) {
            String name = input.classes().get(index);
            List<String> lines =
                    LINE.matcher(bodies[index]).results().map(it -> it.group(1)).toList();
            if (!lines.isEmpty()) {
                commands.add("break " + name + ":" + lines.get(lines.size() / 2) + " if System.nanoTime() == 0");
            }
            MUTABLE_FIELD
                    .matcher(bodies[index])
                    .results()
                    .limit(1)
                    .forEach(field -> commands.add("watch field " + name + "." + field.group(1) + " if $old == $new"));
        }
        return commands;
    }

    private static String jar(String artifact) {
        return Applications.file("compilers/target/" + artifact + ".jar").toString();
    }
}
