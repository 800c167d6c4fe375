package io.rtdebug.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.nio.file.Path;

/** Makes and finds jars. */
public final class Jars {
    private Jars() {}

    public static Path pack(Path contents, Path jar) {
        jar.toFile().getParentFile().mkdirs();
        String[] arguments = {"cf", jar.toString(), "-C", contents.toString(), "."};
        assertThat(java.util.spi.ToolProvider.findFirst("jar").orElseThrow().run(System.out, System.err, arguments))
                .isZero();
        return jar;
    }

    /** The jar that a class of the tests' own class path is in. */
    public static Path of(Class<?> type) {
        return Path.of(URI.create(
                type.getProtectionDomain().getCodeSource().getLocation().toString()));
    }
}
