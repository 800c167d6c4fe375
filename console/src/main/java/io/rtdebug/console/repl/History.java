package io.rtdebug.console.repl;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.files.PrivateFiles;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.render.Style;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The inputs that the user has typed, in this and earlier runs of the debugger. The history file has one entry on each
 * line, with backslashes and line breaks escaped. The file is only ever appended to, with a single write for each
 * entry, so several JVMs can share the file, and a JVM that is killed loses nothing.
 */
public final class History {
    private static final int MAX_LOADED_BYTES = 2 * 1024 * 1024;

    private final @Nullable Path file;
    private final Printer out;
    private @Nullable List<String> entries;
    private final List<String> worked = new ArrayList<>();
    private boolean writable = true;

    /**
     * Creates a history that is saved in rtdebug's home folder.
     *
     * @param home null if there is no home folder, in which case nothing is saved
     */
    public History(@Nullable Path home, Printer out) {
        this.file = home == null ? null : home.resolve("history");
        this.out = out;
    }

    /** Returns all entries, oldest first. */
    public List<String> entries() {
        if (entries == null) {
            entries = new ArrayList<>();
            tail().lines()
                    .filter(line -> !line.isBlank())
                    .map(History::unescape)
                    .forEach(entries::add);
        }
        return entries;
    }

    private String tail() {
        if (file == null) {
            return "";
        }
        try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
            long skipped = Math.max(0, in.length() - MAX_LOADED_BYTES);
            byte[] bytes = new byte[(int) (in.length() - skipped)];
            in.seek(skipped);
            in.readFully(bytes);
            String text = new String(bytes, StandardCharsets.UTF_8);
            return skipped == 0 ? text : text.substring(text.indexOf('\n') + 1);
        } catch (IOException noneYet) {
            return "";
        }
    }

    void add(String entry) {
        entries().add(entry);
        try {
            if (writable) {
                append(entry.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r") + "\n");
            }
        } catch (IOException e) {
            writable = false;
            out.line(
                    Style.FAINT,
                    "rtdebug: history is not saved, as " + (file == null ? "the home folder" : file)
                            + " cannot be written; set RTDEBUG_HOME to a folder that can");
        }
    }

    void noteWorked(String entry) {
        worked.add(entry);
    }

    /** Returns, in order, the inputs that were typed since the debugger started and did not fail. */
    public List<String> workedInThisRun() {
        return worked;
    }

    private void append(String line) throws IOException {
        if (file == null) {
            throw new IOException("there is no home");
        }
        PrivateFiles.createFile(file);
        // Use streams rather than channels. This runs on the program's paused thread, and an interrupt of that thread
        // would close a channel.
        try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r");
                OutputStream end = new FileOutputStream(file.toFile(), true)) {
            in.seek(Math.max(0, in.length() - 1));
            int last = in.read();
            end.write(((last < 0 || last == '\n' ? "" : "\n") + line).getBytes(StandardCharsets.UTF_8));
        }
    }

    private static String unescape(String line) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < line.length(); i++) {
            int escape = line.charAt(i) == '\\' && i + 1 < line.length() ? "\\nr".indexOf(line.charAt(i + 1)) : -1;
            text.append(escape < 0 ? line.charAt(i) : "\\\n\r".charAt(escape));
            i += escape < 0 ? 0 : 1;
        }
        return text.toString();
    }

    /**
     * Returns the entry that {@code !N}, {@code !-N}, {@code !!} or {@code !PREFIX} refers to, or null if the input is
     * not a history reference.
     *
     * @param isJava tests whether the input is valid Java, so that a negation such as {@code !done} is not mistaken for
     *     {@code !PREFIX}
     */
    @Nullable
    String recall(String input, Predicate<String> isJava) {
        String line = input.strip();
        if (!line.startsWith("!") || line.length() == 1) {
            return null;
        }
        String wanted = line.equals("!!") ? "-1" : line.substring(1);
        List<String> all = entries();
        if (wanted.matches("-?\\d{1,9}")) {
            int number = Integer.parseInt(wanted);
            int index = number < 0 ? all.size() + number : number - 1;
            if (index < 0 || index >= all.size()) {
                throw new Refusal(
                        "history has no entry " + wanted + "; 'history' lists its " + all.size() + " entries");
            }
            return all.get(index);
        }
        String found = all.stream()
                .filter(it -> it.startsWith(wanted) || it.startsWith("/" + wanted))
                .reduce((a, b) -> b)
                .orElse(null);
        return found == null || isJava.test(line) ? null : found;
    }
}
