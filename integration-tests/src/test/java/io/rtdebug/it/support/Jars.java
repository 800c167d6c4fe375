package io.rtdebug.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.nio.file.Path;

/** Makes and finds jars. */
public final class Jars {
    private Jars() {}

    public static Path pack(Path contents, Path jar) {
        jar.toFile().getParentFile().mkdirs();
        run("cf", jar.toString(), "-C", contents.toString(), ".");
        return jar;
    }

    public static Path pack(Path contents, Path jar, String mainClass) {
        run("ufe", pack(contents, jar).toString(), mainClass);
        return jar;
    }

    /** Runs the JDK's {@code jar} tool. */
    public static void run(String... arguments) {
        assertThat(java.util.spi.ToolProvider.findFirst("jar").orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }

    /** Returns the jar on the tests' own class path that contains the given class. */
    public static Path of(Class<?> type) {
        return Path.of(URI.create(
                type.getProtectionDomain().getCodeSource().getLocation().toString()));
    }
}
