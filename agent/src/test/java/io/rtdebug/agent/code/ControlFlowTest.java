package io.rtdebug.agent.code;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.support.Samples;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.objectweb.asm.Opcodes;

class ControlFlowTest {
    private static final String SOURCE = """
            class Sample {
                void lines(int n) {
                    for (int i = 0; i < n; i++) { // @for
                        System.out.println( // @statement
                                Math.abs(i));
                    }
                    try {
                        if (n > 3) {
                            return;
                        }
                        n++;
                    } finally {
                        System.out.println(n); // @finally
                    }
                    // @blank
                }

                int usedAfter(int n) {
                    return Math.abs(1) + n;
                }

                int usedBefore(int n) {
                    return n + Math.abs(1);
                }

                int choose(int n) {
                    switch (n) {
                        case 1: return 10;
                        case 2: return 20;
                        default: throw new Error();
                    }
                }
            }
            """;

    private static ClassCode code;

    @BeforeAll
    static void compile(@TempDir Path folder) {
        code = Samples.code(Samples.compile(folder, SOURCE), "Sample");
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource({"for, 1", "statement, 1", "finally, 3", "blank, 0"})
    void aLineIsArrivedAtOnceButEachCopyOfAFinallyCounts(String mark, int arrivals) {
        assertThat(new ControlFlow(code.method("lines(I)V")).arrivals(Samples.line(SOURCE, mark)))
                .hasSize(arrivals);
    }

    @ParameterizedTest
    @CsvSource({"usedAfter, true", "usedBefore, false"})
    void knowsWhetherALineReadsAVariableAfterItsCall(String name, boolean used) {
        MethodCode method = code.method(name + "(I)I");
        assertThat(new ControlFlow(method)
                        .slotsUsedAfter(first(method, Opcodes.INVOKESTATIC))
                        .get(1))
                .isEqualTo(used);
    }

    @Test
    void aSwitchLeadsToEachCaseAndAReturnOrThrowNowhere() {
        MethodCode method = code.method("choose(I)I");
        ControlFlow flow = new ControlFlow(method);
        assertThat(flow.successors(first(method, Opcodes.LOOKUPSWITCH)))
                .doesNotHaveDuplicates()
                .hasSize(3);
        assertThat(flow.successors(first(method, Opcodes.IRETURN))).isEmpty();
        assertThat(flow.successors(first(method, Opcodes.ATHROW))).isEmpty();
    }

    private static int first(MethodCode method, int opcode) {
        return IntStream.range(0, method.size())
                .filter(i -> method.instruction(i).getOpcode() == opcode)
                .findFirst()
                .orElseThrow();
    }
}
