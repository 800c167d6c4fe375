package io.rtdebug.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;

/**
 * Runs a given JDK's own compiler. The compiler of a JDK other than the running JDK is kept alive in a separate JVM,
 * because starting it takes most of a second.
 */
final class Javac {
    private static final Map<Jdk, Javac> STARTED = new HashMap<>();

    private final ObjectOutputStream requests;
    private final ObjectInputStream results;

    record Result(int status, String messages) implements Serializable {}

    private Javac(Jdk jdk) throws IOException {
        Process server = new ProcessBuilder(
                        jdk.tool("java"),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Xlog:disable",
                        "-cp",
                        Jars.of(Javac.class).toString(),
                        Javac.class.getName())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        requests = new ObjectOutputStream(server.getOutputStream());
        requests.flush();
        results = new ObjectInputStream(server.getInputStream());
    }

    /** Runs the compiler. Paths in the arguments must be absolute. */
    static Result run(Jdk jdk, List<String> arguments) {
        String[] words = arguments.toArray(String[]::new);
        return jdk.equals(Jdk.running()) ? runHere(words) : runIn(jdk, words);
    }

    private static synchronized Result runIn(Jdk jdk, String[] arguments) {
        try {
            Javac javac = STARTED.containsKey(jdk) ? STARTED.get(jdk) : new Javac(jdk);
            STARTED.put(jdk, javac);
            javac.requests.writeObject(arguments);
            javac.requests.flush();
            return (Result) javac.results.readObject();
        } catch (IOException e) {
            STARTED.remove(jdk);
            throw new UncheckedIOException("the javac of " + jdk + " has ended", e);
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Result runHere(String[] arguments) {
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, messages, messages, arguments);
        return new Result(status, messages.toString(UTF_8));
    }

    /** Serves compile requests until the tests' JVM ends, which closes this process's standard input. */
    public static void main(String[] none) throws IOException, ClassNotFoundException {
        ObjectOutputStream results = new ObjectOutputStream(System.out);
        results.flush();
        ObjectInputStream requests = new ObjectInputStream(System.in);
        while (true) {
            results.writeObject(runHere((String[]) requests.readObject()));
            results.flush();
        }
    }
}
