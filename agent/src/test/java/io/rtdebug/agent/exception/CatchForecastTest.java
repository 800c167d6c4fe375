package io.rtdebug.agent.exception;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.frame.StackReader;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.support.Samples;
import io.rtdebug.console.model.Frame;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each method of the class in {@code SOURCE} calls back into the test, which then predicts from the real stack which
 * frame would catch an exception.
 */
class CatchForecastTest {
    private static final String SOURCE = """
            public class Sample {
                public static void bare(Runnable r) {
                    r.run();
                }

                public static void catchesIt(Runnable r) {
                    try {
                        r.run();
                    } catch (IllegalStateException e) {
                    }
                }

                public static void catchesASuperclass(Runnable r) {
                    try {
                        r.run();
                    } catch (Exception e) {
                    }
                }

                public static void catchesAnother(Runnable r) {
                    try {
                        r.run();
                    } catch (IllegalArgumentException | Error e) {
                    }
                }

                public static void afterTheTry(Runnable r) {
                    try {
                        r.hashCode();
                    } catch (IllegalStateException e) {
                    }
                    r.run();
                }

                public static void cleansUp(Runnable r) {
                    synchronized (r) {
                        try (java.io.StringReader in = new java.io.StringReader("")) {
                            r.run();
                        } finally {
                            r.hashCode();
                        }
                    }
                }

                public static void finallyReturns(Runnable r) {
                    try {
                        r.run();
                    } finally {
                        return;
                    }
                }

                public static void finallyContinues(Runnable r) {
                    for (int i = 0; i < 1; i++) {
                        try {
                            r.run();
                        } finally {
                            if (i == 0) continue;
                        }
                    }
                }

                public static void callerCatches(Runnable r) {
                    try {
                        cleansUp(r);
                    } catch (RuntimeException e) {
                    }
                }

                public static void reflectionWrapsIt(Runnable r) throws Exception {
                    try {
                        Sample.class.getMethod("bare", Runnable.class).invoke(null, r);
                    } catch (IllegalStateException e) {
                    }
                }

                public static void catchesTheWrapper(Runnable r) throws Exception {
                    try {
                        Sample.class.getMethod("bare", Runnable.class).invoke(null, r);
                    } catch (java.lang.reflect.InvocationTargetException e) {
                    }
                }
            }
            """;

    @TempDir
    static Path folder;

    private static Class<?> sample;

    @BeforeAll
    static void compile() throws ClassNotFoundException {
        sample = Samples.compile(folder, SOURCE).loadClass("Sample");
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource({
        "bare, false",
        "catchesIt, true",
        "catchesASuperclass, true",
        "catchesAnother, false",
        "afterTheTry, false",
        "cleansUp, false",
        "finallyReturns, true",
        "finallyContinues, true",
        "callerCatches, true",
        "reflectionWrapsIt, false",
        "catchesTheWrapper, true"
    })
    void findsTheFrameThatWillCatch(String method, boolean catches) throws ReflectiveOperationException {
        List<String> catchers = new ArrayList<>();
        Runnable forecast = () -> {
            List<Frame> frames = framesUpTo(method);
            int level = new CatchForecast(new ProbeTable((type, version) -> null))
                    .catcher(IllegalStateException.class, frames);
            catchers.add(level < frames.size() ? frames.get(level).methodName() : "none");
        };
        sample.getMethod(method, Runnable.class).invoke(null, forecast);
        assertThat(catchers).containsExactly(catches ? method : "none");
    }

    private static List<Frame> framesUpTo(String method) {
        List<Frame> all = new StackReader(null, null).readOnly().frames();
        return all.subList(0, all.stream().map(Frame::methodName).toList().indexOf(method) + 1);
    }
}
