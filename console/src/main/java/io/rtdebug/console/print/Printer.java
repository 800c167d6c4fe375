package io.rtdebug.console.print;

import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.past.PastValues;
import io.rtdebug.console.plugin.ValuePrinter;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Highlighter;
import io.rtdebug.console.render.Limits;
import io.rtdebug.console.render.Renderer;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.terminal.Terminal;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Prints all of the console's output. Text that comes from the program is escaped here, so that it cannot send control
 * characters to the terminal. A <i>cut</i> is a part of a value that was left out because of a size limit.
 */
public final class Printer {
    private static final int FRAMES_SHOWN = 6;
    private static final int WIDEST_DUMP = 120;

    private final Supplier<Terminal> terminal;
    private final Settings settings;
    private final Renderer renderer;

    private final List<ValuePrinter> printers = new CopyOnWriteArrayList<>();
    private volatile @Nullable Capture capture;

    private record Capture(Thread thread, StringBuffer text) {}

    /**
     * Creates a printer.
     *
     * @param isCancelled tells whether the user has asked the current thread to end what it is doing
     */
    public Printer(Supplier<Terminal> terminal, Settings settings, Debuggee debuggee, BooleanSupplier isCancelled) {
        this.terminal = terminal;
        this.settings = settings;
        this.renderer = new Renderer(
                debuggee,
                isCancelled,
                value -> printers.stream()
                        .flatMap(it -> Stream.ofNullable(it.print(value)))
                        .findFirst()
                        .orElse(null));
    }

    /** Returns the modifiable list of the plugins' value printers, in the order in which they are tried. */
    public List<ValuePrinter> printers() {
        return printers;
    }

    public void forgetHangs() {
        renderer.forgetHangs();
    }

    /**
     * Runs some work, and returns the text that this thread printed meanwhile. That text does not go to the terminal.
     */
    @SuppressWarnings("JdkObsolete") // A StringBuffer, as another thread may append a shell command's output.
    public String capture(Runnable work) {
        Capture outer = capture;
        Capture inner = new Capture(Thread.currentThread(), new StringBuffer());
        capture = inner;
        try {
            work.run();
            return inner.text().toString();
        } finally {
            capture = outer;
        }
    }

    /**
     * Returns a consumer that prints lines where this thread's output now goes: into the text that {@link #capture} is
     * collecting, or else to the terminal. Another thread can use the consumer to print to the same place.
     */
    public Consumer<String> sink() {
        Capture now = capture;
        return now != null && now.thread() == Thread.currentThread()
                ? line -> now.text().append(line).append('\n')
                : terminal.get()::println;
    }

    public void page(String text) {
        if (!text.isEmpty()
                && !(settings.isOn(Settings.Key.PAGER) && terminal.get().page(text))) {
            raw(text.stripTrailing());
        }
    }

    /** Returns whether a person is reading the output as it is printed. */
    public boolean isInteractive() {
        return terminal.get().isInteractive();
    }

    public boolean hasColour() {
        return terminal.get().hasColour() && settings.isOn(Settings.Key.COLOR);
    }

    /** Prints text that has already been escaped, and may contain colour codes. */
    void raw(String text) {
        sink().accept(text);
    }

    public void line(String text) {
        line(Style.PLAIN, text);
    }

    public void line(Style style, String text) {
        raw(style.paint(Escapes.text(text), hasColour()));
    }

    public void error(String message) {
        raw(Style.ERROR.paint("error:", hasColour()) + " " + Escapes.text(message));
    }

    /** Prints an exception with its causes, and the frames of the program that each was thrown through. */
    public void exception(Throwable thrown) {
        String label = Style.ERROR.paint("exception:", hasColour());
        for (Throwable next : Exceptions.chain(thrown)) {
            raw(label + " " + Escapes.text(Exceptions.describe(next)));
            label = "  caused by";
            List<StackTraceElement> frames = Arrays.stream(next.getStackTrace())
                    .takeWhile(it -> !it.getClassName().contains(Classes.SNIPPET_MARK)
                            && !"rtdebug".equals(it.getClassLoaderName()))
                    .toList();
            frames.stream().limit(FRAMES_SHOWN).forEach(it -> line(Style.FAINT, "    at " + it));
            if (frames.size() > FRAMES_SHOWN) {
                line(Style.FAINT, "    ... " + (frames.size() - FRAMES_SHOWN) + " more");
            }
        }
    }

    /** Prints {@code name ==> value}. */
    public void value(String name, @Nullable Object value) {
        printCuts(printNamed(name, value, null, false));
    }

    /** Prints {@code name ==> value} for a static field, as it was at a recorded moment if {@code past} is not null. */
    public void staticField(EditedFields.Shown field, @Nullable Past past) {
        Past.Reading reading = PastValues.read(past, field, null);
        printCuts(printNamed(field.name(), reading.value(), past, reading.isNow()));
    }

    public String describe(@Nullable Object value) {
        return describe(value, null);
    }

    /**
     * Returns a value as one line of text.
     *
     * @param past the recorded moment at which to show the value; null for the present
     */
    public String describe(@Nullable Object value, @Nullable Past past) {
        return renderer.line(value, settings.limits(), past).text();
    }

    /** Like {@link #describe}, without running any of the program's code. */
    public String describeInertly(@Nullable Object value, @Nullable Past past) {
        return renderer.inertLine(value, settings.limits(), past).text();
    }

    /**
     * Returns up to {@code count} elements of a collection or map, from index {@code start}, or null if they cannot be
     * read. See {@link Renderer#page}.
     */
    public PastValues.@Nullable Page slice(Object container, int start, int count) {
        return renderer.page(container, start, count);
    }

    public String describeFields(@Nullable Object value) {
        return renderer.dump(value, settings.limits(), Integer.MAX_VALUE, null).text();
    }

    public void reason(Stop.Reason reason) {
        if (reason instanceof Stop.Value value) {
            value(value.label(), value.value());
        } else if (reason instanceof Stop.Raised raised) {
            raw(Style.ERROR.paint("exception:", hasColour()) + " "
                    + Escapes.text(Exceptions.describe(raised.exception())));
        } else if (reason instanceof Stop.FailedTest test) {
            // The user has not asked for these values, so none of the program's code is run to show them.
            line(Escapes.line("test: " + test.name())
                    + test.arguments().stream()
                            .map(it -> it.name() + " = " + describeInertly(it.value(), null))
                            .reduce((first, next) -> first + ", " + next)
                            .map(it -> ", with " + it)
                            .orElse(""));
        } else {
            line(((Stop.Message) reason).text());
        }
    }

    public void result(Evaluator.Result result) {
        if (result instanceof Evaluator.Value value) {
            printCuts(printNamed(value.name(), value.value(), value.past(), value.isNow()));
        } else {
            line(((Evaluator.Note) result).text());
        }
    }

    /** Prints {@code name ==> value} for each variable, and then one note about everything that was cut. */
    public void variables(List<? extends Variable> variables, @Nullable Past past) {
        Set<String> cuts = new LinkedHashSet<>();
        for (Variable variable : variables) {
            if (variable.isAvailable()) {
                cuts.addAll(printNamed(variable.name(), variable.value(), past, false));
            } else {
                raw(label(variable.name()) + "<unavailable>");
            }
        }
        printCuts(cuts);
    }

    private Set<String> printNamed(String name, @Nullable Object value, @Nullable Past past, boolean isNow) {
        Renderer.Shown shown = renderer.line(value, settings.limits(), isNow ? null : past);
        raw(label(name) + Highlighter.java(shown.text(), hasColour()) + (isNow ? Renderer.NOW : ""));
        return shown.cuts();
    }

    /**
     * Prints a value field by field.
     *
     * @param depth how many levels to show; null to use the {@code depth} setting
     */
    public void dump(Evaluator.Value value, @Nullable Integer depth) {
        Limits limits = depth == null ? settings.limits() : settings.limits().withDepth(depth);
        int width =
                settings.isOn(Settings.Key.COMPACT) ? Math.min(terminal.get().width(), WIDEST_DUMP) - 1 : 0;
        Renderer.Shown shown = renderer.dump(value.value(), limits, width, value.isNow() ? null : value.past());
        raw(label(value.name()) + Highlighter.java(shown.text(), hasColour()) + (value.isNow() ? Renderer.NOW : ""));
        printCuts(shown.cuts());
    }

    private String label(String name) {
        return Style.BOLD.paint(Escapes.line(name), hasColour()) + " ==> ";
    }

    private void printCuts(Set<String> cuts) {
        if (!cuts.isEmpty()) {
            line(Style.FAINT, "  (cut: " + String.join("; ", cuts) + ")");
        }
    }
}
