package io.rtdebug.it.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A JDK to run programs on. */
public record Jdk(Path home, int release) {
    private static final Pattern VERSION = Pattern.compile("JAVA_VERSION=\"(\\d+)");

    public static Jdk running() {
        return ofHome(System.getProperty("java.home"));
    }

    /** Returns the running JDK, and the JDKs that the {@code rtdebug.jdks} property names. */
    public static List<Jdk> all() {
        Stream<Jdk> named = Arrays.stream(System.getProperty("rtdebug.jdks", "").split(","))
                .filter(home -> !home.isBlank())
                .map(Jdk::ofHome);
        return Stream.concat(Stream.of(running()), named).distinct().toList();
    }

    private static Jdk ofHome(String folder) {
        try {
            Path home = Path.of(folder.strip()).toRealPath();
            Matcher version = VERSION.matcher(Files.readString(home.resolve("release")));
            if (!version.find()) {
                throw new IOException("its release file has no JAVA_VERSION");
            }
            return new Jdk(home, Integer.parseInt(version.group(1)));
        } catch (IOException e) {
            throw new UncheckedIOException(folder + " is not the home of a JDK", e);
        }
    }

    public String tool(String name) {
        return home.resolve("bin").resolve(name).toString();
    }

    @Override
    public String toString() {
        return "JDK " + release;
    }
}
