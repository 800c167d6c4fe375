package io.rtdebug.agent.code;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Compiles source with and without {@code -g}, and checks that the variables recovered for the class without {@code -g}
 * match the local variable table that javac writes with {@code -g}.
 */
class NameRecoveryTest {
    private static Map<String, byte[]> compile(Path folder, List<String> flags) throws IOException {
        List<String> arguments = new ArrayList<>(flags);
        arguments.addAll(List.of("-proc:none", "-d", folder.toString(), "-cp", System.getProperty("java.class.path")));
        try (Stream<Path> files = Files.list(Path.of("src/main/java/io/rtdebug/agent/exception"))) {
            files.map(Path::toString).forEach(arguments::add);
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        Map<String, byte[]> classes = new TreeMap<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                classes.put(file.getFileName().toString(), Files.readAllBytes(file));
            }
        }
        return classes;
    }

    @Test
    void everyVariableIsWhereJavacPutsIt(@TempDir Path folder) throws IOException {
        Map<String, byte[]> named = compile(folder.resolve("named"), List.of("-g"));
        int compared = 0;
        for (Map.Entry<String, byte[]> plain :
                compile(folder.resolve("plain"), List.of()).entrySet()) {
            ClassCode expected = new ClassCode(named.get(plain.getKey()));
            ClassCode recovered = recover(plain.getValue(), named.get(plain.getKey()));
            for (MethodCode method : expected.missing == null ? recovered.methods() : List.<MethodCode>of()) {
                for (int index = 0; index < method.size() && !method.isGenerated(); index++) {
                    assertThat(method.scope(index).locals())
                            .as("%s %s", plain.getKey(), method.key())
                            .isEqualTo(
                                    expected.method(method.key()).scope(index).locals());
                    compared++;
                }
            }
        }
        assertThat(compared).isGreaterThan(3000);
    }

    private static ClassCode recover(byte[] plain, byte[] twin) {
        IntFunction<byte[]> source = version -> twin;
        ClassCode code = new ClassCode(plain, source);
        code.findNames();
        return code;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            final long c = 4; int a = n; final int d = 1; String b = ""; | final long c = 4; int a = n; final int d = 1; String b = ""; | n 0, a 1, b 2
            final int c = 1; int unused = 2; int a = n;                  | final int c = 1; int unused = 2; int a = n;                  | n 0, unused 1, a 2
            { final int c = 1; int gone = c; n += gone; } int a = n;     | { final int c = 1; int gone = c; n += gone; } int a = n;     | n 0, a 1
            int a = n; int b = 2; n += a + b;                            | int b = 2; int a = n; n += a + b;                            | arg0 0, local1 1, local2 2
            int a = n; int b = n; n = a - b;                             | int a = n; int b = n; n = b - a;                             | arg0 0, local1 1, local2 2
            """)
    void constantsShiftTheSlotsAndOtherCodeGivesNoNames(
            String compiled, String source, String expected, @TempDir Path folder) throws IOException {
        MethodCode method = recover(compileBody(compiled, "-g:source,lines", folder), compileBody(source, "-g", folder))
                .method("m(I)I");
        assertThat(method.scope(method.size() - 1).locals().stream().map(it -> it.name() + " " + it.slot()))
                .containsExactly(expected.split(", "));
    }

    private static byte[] compileBody(String body, String flag, Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("A.java"), "class A { static int m(int n) { " + body + " return n; } }");
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, flag, "-proc:none", file.toString()))
                .isZero();
        return Files.readAllBytes(folder.resolve("A.class"));
    }
}
