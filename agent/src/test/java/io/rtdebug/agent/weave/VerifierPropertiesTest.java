package io.rtdebug.agent.weave;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.code.Instructions;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.RecordedFields;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.agent.support.Samples;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Checks that the JVM accepts an instrumented class whenever it accepts the original, however wrong the local variable
 * table is.
 */
class VerifierPropertiesTest {
    private static final String SOURCE = """
            import java.io.*;
            import java.util.*;
            public class Sample extends FilterInputStream implements Cloneable {
                static class Animal { int legs; }
                static class Dog extends Animal { void bark() {} }
                static class Puppy extends Dog {}
                static class Missing extends Dog {}
                static void feed(Animal animal) {}
                Object kept;
                Sample(boolean flag) {
                    super(new BufferedInputStream(flag ? System.in : null));
                    List<String> names = new ArrayList<>();
                    kept = names;
                }
                int lists(int count) {
                    List<String> names = new ArrayList<>();
                    names.add("plum");
                    Collection<String> same = names;
                    Collections.unmodifiableCollection(names);
                    Object anything = "fig";
                    for (String name : same) {
                        long wide = name.length();
                        count += wide;
                    }
                    return count + anything.hashCode(); // @lists
                }
                void animals() {
                    Dog dog = new Puppy();
                    dog.bark(); // @animals
                    feed(dog);
                    dog.legs = 4;
                }
                void optional() {
                    Dog dog = new Missing();
                    Object other = dog;
                    System.out.println(other);
                }
                int arrays() {
                    String[] words = null;
                    boolean[] flags = null;
                    Object[] things = new String[2][];
                    flags[0] = things.length > 0; // @arrays
                    things[1] = things[0];
                    String first = words[0];
                    return first.length() + words.length;
                }
                Object protectedMembers() throws Exception {
                    Sample twin = new Sample(true);
                    Object copy = twin.clone();
                    InputStream inner = twin.in;
                    int[] numbers = {1};
                    return copy == inner ? numbers.clone() : twin;
                }
                CharSequence handlers(Reader reader) throws IOException {
                    CharSequence text = null;
                    Exception failure = new FileNotFoundException();
                    try (BufferedReader lines = new BufferedReader(reader)) {
                        text = lines.readLine();
                        synchronized (this) {
                            reader = null;
                            text = new StringBuilder(text);
                        }
                    } catch (IllegalStateException e) {
                        failure = e;
                    } finally {
                        double half = text == null ? 0.5 : text.length();
                        kept = failure;
                    }
                    return text;
                }
                Object unbuilt(int kind) {
                    return new StringBuilder(switch (kind) {
                        default -> {
                            try {
                                String word = String.valueOf(1 / kind);
                                yield word;
                            } catch (ArithmeticException e) {
                                yield "none";
                            }
                        }
                    });
                }
            }
            """;

    private static final int SEEDS = 40;

    private static ClassLoader samples;

    /** How the class is written before its local variable tables are corrupted. */
    enum Form {
        AS_COMPILED,
        /**
         * With stack map frames recomputed by ASM, which gives each frame the narrowest types, as many bytecode tools
         * do.
         */
        FRAMES_COMPUTED,
        /** Without stack map frames, as before Java 6. */
        WITHOUT_FRAMES
    }

    @BeforeAll
    static void compile(@TempDir Path folder) {
        samples = Samples.compile(folder, SOURCE);
        assertThat(folder.resolve("Sample$Missing.class").toFile().delete()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void theSampleVerifiesUnderAnyTable(Form form) {
        byte[] plain = inForm(ClassLookup.classFile(samples, "Sample"), form);
        int accepted = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            accepted += check(samples, "Sample", seed == 0 ? plain : spoilt(plain, new Random(seed)), seed) ? 1 : 0;
        }
        assertThat(accepted)
                .as("the spoilt classes that the JVM takes without probes")
                .isGreaterThan(SEEDS / 2);
    }

    /** The picocli class is compiled for Java 5, so it covers the case of a class without stack map frames. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "picocli/CommandLine$Interpreter",
                "com/google/gson/internal/bind/ReflectiveTypeAdapterFactory",
                "org/eclipse/jdt/internal/compiler/batch/FileSystem"
            })
    void aLibrarysClassVerifiesUnderAnyTable(String name) {
        ClassLoader libraries = getClass().getClassLoader();
        byte[] plain = ClassLookup.classFile(libraries, name);

        assertThat(IntStream.range(0, 2).filter(seed -> check(libraries, name, spoilt(plain, new Random(seed)), seed)))
                .as("the spoilt classes that the JVM takes without probes")
                .isNotEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "AS_COMPILED, animals, dog, LSample$Dog;",
        "AS_COMPILED, arrays, words, [Ljava/lang/String;",
        "AS_COMPILED, arrays, flags, [Z",
        "AS_COMPILED, lists, names, Ljava/util/List;",
        "FRAMES_COMPUTED, lists, names, Ljava/util/ArrayList;",
        "WITHOUT_FRAMES, animals, dog, LSample$Dog;"
    })
    void aVariableTakesAnyValueThatItsUsesAccept(Form form, String method, String variable, String storedAs) {
        ProbedClass probed = probe(samples, "Sample", inForm(ClassLookup.classFile(samples, "Sample"), form), 0).sites;

        assertThat(Site.allIn(probed, method, ""))
                .filteredOn(it -> it.kind() == SiteKind.LINE && it.line() == Samples.line(SOURCE, method))
                .flatMap(it -> it.layout().locals())
                .filteredOn(it -> it.name().equals(variable))
                .map(VariableLayout.Local::storedAs)
                .containsExactly(storedAs);
    }

    /**
     * Asserts that the class verifies once it is instrumented. Returns false, and checks nothing, if the JVM rejects
     * even the original, as it does for some corrupted tables.
     */
    private static boolean check(ClassLoader source, String name, byte[] original, int seed) {
        if (whyRejected(source, name, original) != null) {
            return false;
        }
        Probed probed = probe(source, name, original, seed);
        assertThat(whyRejected(source, name, probed.bytes)).as("seed %d", seed).isNull();
        assertThat(probed.sites.code().methods())
                .as("no method is left alone, with seed %d", seed)
                .allSatisfy(it -> assertThat(probed.sites.whyRefused(it.key())).isNull());
        return true;
    }

    @SuppressWarnings("ArrayRecordComponent")
    private record Probed(ProbedClass sites, byte[] bytes) {}

    /**
     * Instruments every line and every instruction that can throw, adds breakpoint tests at random lines and field
     * writes, and for odd seeds also adds the calls that record execution for stepping backwards.
     */
    private static Probed probe(ClassLoader loader, String name, byte[] bytes, int seed) {
        ProbedClass probed = new ProbedClass(1, loader, name, "Sample.java", 0, (type, version) -> null, false);
        probed.keep(bytes, null);
        ProbePlan plan = new ProbePlan(true, false);
        plan.probeEveryMethod();
        plan.addTraps();
        if (seed % 2 == 1) {
            plan.record(new RecordedFields());
        }
        Random random = new Random(seed);
        for (MethodCode method : probed.code().methods()) {
            for (int index = 0; index < method.size() && !method.isGenerated(); index++) {
                SiteKind kind = Instructions.isFieldWrite(method.instruction(index)) ? SiteKind.WRITE : SiteKind.LINE;
                if ((kind == SiteKind.WRITE || method.startsLine(index)) && random.nextInt(4) == 0) {
                    plan.gate(Site.of(probed, probed.siteId(kind, method.key(), index, method.line(index))), true);
                }
            }
        }
        Options options = Options.ofConsole(Map.of(), Map.of());
        Output output = new Output(options, new LazyConsole(options, () -> null, null));
        ProbePolicy policy = new ProbePolicy(List.of(), List.of(), output);
        return new Probed(probed, Weaver.weave(bytes, new ClassSummary(bytes), probed, plan, policy));
    }

    private static byte[] inForm(byte[] bytes, Form form) {
        ClassNode node = new ClassNode();
        new ClassReader(bytes).accept(node, form == Form.AS_COMPILED ? 0 : ClassReader.SKIP_FRAMES);
        if (form == Form.WITHOUT_FRAMES) {
            node.version = Opcodes.V1_5;
            // The older verifier allows no uninitialised object inside a try block.
            node.methods.removeIf(it -> it.name.equals("unbuilt"));
        }
        ClassWriter writer = new ClassWriter(form == Form.FRAMES_COMPUTED ? ClassWriter.COMPUTE_FRAMES : 0) {
            @Override
            protected ClassLoader getClassLoader() {
                return samples;
            }
        };
        node.accept(writer);
        return writer.toByteArray();
    }

    /**
     * Corrupts each local variable table: drops entries, moves their ranges, and gives them each other's slots and
     * types.
     */
    private static byte[] spoilt(byte[] bytes, Random random) {
        ClassNode node = new ClassNode();
        new ClassReader(bytes).accept(node, 0);
        for (MethodNode method : node.methods) {
            if (method.localVariables == null) {
                continue;
            }
            List<LocalVariableNode> variables = List.copyOf(method.localVariables);
            for (LocalVariableNode variable : variables) {
                LocalVariableNode other = variables.get(random.nextInt(variables.size()));
                variable.signature = null;
                // The JVM rejects two entries that are the same.
                variable.name += variable.name.equals("this") ? "" : variables.indexOf(variable);
                switch (random.nextInt(7)) {
                    case 0 -> method.localVariables.remove(variable);
                    case 1, 2 -> shift(method, variable, random.nextInt(13) - 6, random.nextInt(13) - 6);
                    case 3 -> shift(method, variable, -method.instructions.size(), method.instructions.size());
                    case 4 -> variable.desc = other.desc.length() > 1 ? other.desc : "Ljava/lang/Object;";
                    case 5 -> variable.index = "JD".contains(variable.desc) ? variable.index : other.index;
                    default -> {}
                }
            }
        }
        ClassWriter writer = new ClassWriter(0);
        node.accept(writer);
        return writer.toByteArray();
    }

    private static void shift(MethodNode method, LocalVariableNode variable, int startBy, int endBy) {
        List<AbstractInsnNode> code = Arrays.stream(method.instructions.toArray())
                .filter(it -> it.getOpcode() >= 0)
                .toList();
        int start = Math.max(0, Math.min(code.size() - 1, position(variable.start) + startBy));
        int end = Math.max(start + 1, Math.min(code.size(), position(variable.end) + endBy));
        variable.start = new LabelNode();
        variable.end = new LabelNode();
        method.instructions.insertBefore(code.get(start), variable.start);
        method.instructions.insert(code.get(end - 1), variable.end);
    }

    private static int position(AbstractInsnNode label) {
        return (int) Stream.iterate(label, Objects::nonNull, AbstractInsnNode::getPrevious)
                .filter(it -> it.getOpcode() >= 0)
                .count();
    }

    /**
     * Links the class in a new class loader, which has its own copies of the classes that it needs. Returns the error,
     * or null if linking succeeds.
     */
    private static LinkageError whyRejected(ClassLoader source, String name, byte[] bytes) {
        ClassLoader loader = new ClassLoader(ClassLoader.getPlatformClassLoader()) {
            @Override
            protected Class<?> findClass(String wanted) throws ClassNotFoundException {
                String path = wanted.replace('.', '/');
                byte[] found = path.equals(name) ? bytes : ClassLookup.classFile(source, path);
                if (found == null) {
                    throw new ClassNotFoundException(wanted);
                }
                return defineClass(wanted, found, 0, found.length);
            }
        };
        try {
            assertThat(loader.loadClass(name.replace('/', '.')).getDeclaredConstructors())
                    .isNotEmpty();
            return null;
        } catch (ClassNotFoundException e) {
            throw new AssertionError(e);
        } catch (LinkageError rejected) {
            return rejected;
        }
    }
}
