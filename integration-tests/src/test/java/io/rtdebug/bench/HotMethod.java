package io.rtdebug.bench;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.function.IntUnaryOperator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Calls the method that {@link PerHit} has written, from the folder that it names. */
@State(Scope.Thread)
public class HotMethod {
    static final String FOLDER = "hot.folder";

    private IntUnaryOperator work = n -> n;
    private int count;

    @Setup
    public void load() throws IOException, ReflectiveOperationException {
        URL[] path = {Path.of(System.getProperty(FOLDER)).toUri().toURL()};
        try (URLClassLoader loader = new URLClassLoader(path)) {
            work = (IntUnaryOperator) loader.loadClass("Main").getConstructor().newInstance();
        }
    }

    @Benchmark
    public int call() {
        return work.applyAsInt(count++ & 0xFFFF);
    }
}
