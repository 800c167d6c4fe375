package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.PrivateAccess;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.invoke.VarHandle;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * While a line is being typed, takes what other threads write to a stream that ends on the terminal, and prints it above
 * that line. It goes in beneath the stream's buffer, so loggers that kept {@code System.out} are served too.
 */
public final class ProgramLines extends OutputStream {
    private static final VarHandle INNER = innerStream();

    /** A line is broken after so many bytes, or a program that prints no line break would fill the heap. */
    private static final int LONGEST_LINE = 8192;

    private final FilterOutputStream filter;
    private final FileOutputStream real;
    private final Consumer<String> above;
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();
    private boolean ended;

    ProgramLines(FilterOutputStream filter, FileOutputStream real, Consumer<String> above) {
        this.filter = filter;
        this.real = real;
        this.above = above;
    }

    /** One for each of standard output and error that is on a terminal. */
    public static List<ProgramLines> divert(Consumer<String> above) {
        List<ProgramLines> diverted = new ArrayList<>();
        for (Object stream : Arrays.asList(System.out, System.err)) {
            for (Object next = stream; next instanceof FilterOutputStream filter; next = INNER.get(filter)) {
                if (INNER.get(filter) instanceof FileOutputStream real && isOnTerminal(real)) {
                    diverted.add(new ProgramLines(filter, real, above));
                    INNER.setVolatile(filter, (OutputStream) diverted.get(diverted.size() - 1));
                }
            }
        }
        return diverted;
    }

    private static boolean isOnTerminal(FileOutputStream stream) {
        try {
            return (stream.getFD() == FileDescriptor.out && Terminals.isTerminal(1))
                    || (stream.getFD() == FileDescriptor.err && Terminals.isTerminal(2));
        } catch (IOException closed) {
            return false;
        }
    }

    @Override
    public synchronized void write(int next) throws IOException {
        if (ended) {
            real.write(next);
            return;
        }
        // A character of UTF-8 has at most three bytes after its first, and is kept whole.
        boolean isInCharacter = (next & 0xC0) == 0x80 && line.size() < LONGEST_LINE + 3;
        if (next == '\n' || (line.size() >= LONGEST_LINE && !isInCharacter)) {
            above.accept(line.toString(StandardCharsets.UTF_8));
            line.reset();
        }
        if (next != '\n') {
            line.write(next);
        }
    }

    /** Gives the stream its own end back, with any unfinished line. */
    public synchronized void restore() {
        INNER.setVolatile(filter, (OutputStream) real);
        ended = true;
        try {
            line.writeTo(real);
        } catch (IOException hungUp) {
            // The program's own write would have been lost as well.
        }
    }

    private static VarHandle innerStream() {
        try {
            return PrivateAccess.lookup().findVarHandle(FilterOutputStream.class, "out", OutputStream.class);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
