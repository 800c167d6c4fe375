package io.rtdebug.agent.output;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.Map;

/** What a run's JVMs have noted for its last words, a line each. Writing runs in premain. */
public final class Journal {
    private final File file;

    public enum Event {
        /** A JVM that runs the user's code has the agent: its process id, and the time. */
        JOINED,
        /** A build tool's JVM has started. */
        TOOL,
        /** A JVM is too old for the agent: its version. */
        OLD,
        /** A JVM was training an AOT cache, and so ran without the agent. */
        TRAINING,
        /** A breakpoint's title. */
        BOUND,
        /** A breakpoint's title and why, where its class was not seen. */
        UNSEEN,
        /** The same, where it was. */
        UNBOUND,
        /** The same, where it was found in a method that then had to be left without probes. */
        REFUSED,
        /** The name of a class that the JVM has rejected because of our probes, and the JVM's reason. */
        REJECTED,
        /** The name of a test that has failed without a stop. */
        FAILED
    }

    public Journal(File file) {
        this.file = file;
    }

    public void note(Event event, String subject, String detail) {
        String line = event + "\t" + oneField(subject) + "\t" + oneField(detail) + "\n";
        // One write to a file that is open for appending, so that the JVMs' lines do not mix.
        try (OutputStream out = new FileOutputStream(file, true)) {
            out.write(line.getBytes(StandardCharsets.UTF_8));
        } catch (IOException runIsOver) {
            // Nobody would read it.
        }
    }

    private static String oneField(String text) {
        return text.replace('\t', ' ').replace('\n', ' ');
    }

    /** Each subject that an event was noted for, with its last detail. */
    public Map<String, String> read(Event event) {
        Map<String, String> found = new LinkedHashMap<>();
        try {
            for (String line : new String(Files.readAllBytes(file.toPath()), StandardCharsets.UTF_8).split("\n", -1)) {
                String[] fields = line.split("\t", -1);
                if (fields.length == 3 && fields[0].equals(event.name())) {
                    found.put(fields[1], fields[2]);
                }
            }
        } catch (IOException nothingWasNoted) {
            // No JVM has started.
        }
        return found;
    }
}
