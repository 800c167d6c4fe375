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
 * Intercepts what the program's other threads write to the terminal while the user is typing, and prints it above the
 * line being typed. It replaces the innermost stream of {@code System.out} or {@code System.err}, beneath any buffer,
 * so it also works for loggers that kept a reference to {@code System.out} or {@code System.err}.
 */
public final class ProgramLines extends OutputStream {
    private static final VarHandle INNER = innerStream();

    /**
     * The number of bytes after which an unfinished line of output is printed as if it had ended. Without a limit, a
     * program that prints no line break would fill the heap.
     */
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

    /**
     * Starts intercepting standard output and standard error, each only if it goes to a terminal. Returns an instance
     * for each intercepted stream.
     */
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
        // Do not break a line inside a UTF-8 character, which has at most three bytes after its first.
        boolean isInCharacter = (next & 0xC0) == 0x80 && line.size() < LONGEST_LINE + 3;
        if (next == '\n' || (line.size() >= LONGEST_LINE && !isInCharacter)) {
            above.accept(line.toString(StandardCharsets.UTF_8));
            line.reset();
        }
        if (next != '\n') {
            line.write(next);
        }
    }

    /** Puts the original innermost stream back, and writes any unfinished line to it. */
    public synchronized void restore() {
        INNER.setVolatile(filter, (OutputStream) real);
        ended = true;
        try {
            line.writeTo(real);
        } catch (IOException hungUp) {
            // The terminal has hung up, so the text would also have been lost had the program written it directly.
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
