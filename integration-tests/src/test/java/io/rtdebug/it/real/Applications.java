package io.rtdebug.it.real;

import io.rtdebug.it.support.Marks;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The projects in {@code src/test/applications}, built on first use. */
final class Applications {
    private static final Path BUILT = Path.of("target", "applications").toAbsolutePath();
    private static boolean built;

    private Applications() {}

    static synchronized Path file(String name) {
        if (!built) {
            try {
                Maven.copy(Path.of("src", "test", "applications"), BUILT);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            Maven.build(BUILT, Maven.REPOSITORY, "package");
            built = true;
        }
        return BUILT.resolve(name);
    }

    static Path library(String artifact) {
        return file("libraries/target/" + artifact + ".jar");
    }

    static Marks marks(String source) throws IOException {
        return new Marks(List.of(Files.readString(file(source))));
    }
}
