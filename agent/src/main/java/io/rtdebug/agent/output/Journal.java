package io.rtdebug.agent.output;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A file in which the JVMs started by one {@code rtdebug run} note events, one to a line. The {@code rtdebug run}
 * process reads the file for the summary that it prints at the end. Each event has two texts, a <i>subject</i> and a
 * <i>detail</i>. Events are also written during the agent's {@code premain}, so the code that writes must use no
 * lambdas or streams, which are slow to start.
 */
public final class Journal {
    private final File file;

    public enum Event {
        /**
         * A JVM that runs the user's code has started the agent. The subject is the JVM's process id, and the detail is
         * the time in milliseconds since 1970.
         */
        JOINED,
        /** A build tool's JVM has started. */
        TOOL,
        /** A JVM is too old for the agent. The subject is that JVM's version. */
        OLD,
        /** A JVM was training an AOT cache, and so ran without the agent. */
        TRAINING,
        /** A breakpoint was bound to code. The subject is the breakpoint's title. */
        BOUND,
        /**
         * A breakpoint is not bound, and the JVM has not seen the breakpoint's class. The subject is the breakpoint's
         * title, and the detail is the reason why it is not bound.
         */
        UNSEEN,
        /** As {@link #UNSEEN}, but the breakpoint's class was seen. */
        UNBOUND,
        /** As {@link #UNSEEN}, but the breakpoint's place was found, in a method that could not be instrumented. */
        REFUSED,
        /**
         * The JVM has rejected a class because of the agent's instrumentation. The subject is the class's name, and the
         * detail the JVM's reason.
         */
        REJECTED,
        /** A test has failed without the debugger stopping. The subject is the test's name. */
        FAILED
    }

    public Journal(File file) {
        this.file = file;
    }

    public void note(Event event, String subject, String detail) {
        String line = event + "\t" + oneField(subject) + "\t" + oneField(detail) + "\n";
        // Append the line with a single write, so that the lines of different JVMs do not mix.
        try (OutputStream out = new FileOutputStream(file, true)) {
            out.write(line.getBytes(StandardCharsets.UTF_8));
        } catch (IOException runIsOver) {
            // The run is over, so nobody would read the note.
        }
    }

    private static String oneField(String text) {
        return text.replace('\t', ' ').replace('\n', ' ');
    }

    /** Returns each subject that was noted for an event, with the last detail noted for that subject. */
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
            // There is no file, because no JVM has started.
        }
        return found;
    }
}
