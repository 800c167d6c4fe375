package io.rtdebug.console.eval;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.compile.UnitCompiler;
import io.rtdebug.console.eval.compile.Wrapping;
import io.rtdebug.console.eval.link.LinkedUnit;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.ForwardReferences;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.HeaderCache;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Sources;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs Java on the calling thread, as if it were written at the current line of a stack frame. If the frame is null,
 * the Java runs in a static context outside any class of the program.
 *
 * <p>Input that does not compile causes a {@link Refusal}. The first line of the refusal's message is the cause, and
 * further lines may show the input with a caret. An exception from the user's code is wrapped in {@link Thrown}.
 */
public final class Evaluator {
    private final Debuggee debuggee;
    private final Sources sources;
    private final Cancellation cancellation;
    private final Declarations declared = new Declarations();
    private final AtomicBoolean warmed = new AtomicBoolean();
    private volatile HeaderCache headers;

    /** Something to show to the user as the result of typed input. */
    public sealed interface Result {}

    /**
     * A value that is shown as {@code name ==> value}: a numbered result such as {@code $1}, or a variable that was
     * named, assigned or declared.
     *
     * @param past the recorded moment at which the value was computed, if the user has stepped backwards; null for the
     *     present
     * @param isNow whether a value computed in the past depends on data for which only the present state is known
     */
    public record Value(
            String name, @Nullable Object value, @Nullable Past past, boolean isNow) implements Result {}

    /** A remark, such as {@code created method triple(int)}. */
    public record Note(String text) implements Result {}

    public Evaluator(Debuggee debuggee, Sources sources) {
        this.debuggee = debuggee;
        this.sources = sources;
        this.cancellation = new Cancellation(debuggee);
        this.headers = new HeaderCache(debuggee.classes());
    }

    /** Loads the compiler in the background, once, so that the compiler is ready for the user's first input. */
    public void warmUp() {
        if (warmed.compareAndSet(false, true)) {
            Daemons.create("warm-up", this::compileSample).start();
        }
    }

    private void compileSample() {
        String sample = "java.util.List.of(\"a\").stream().filter(it -> it.coder() + 1 > 0).count()";
        try {
            Place nowhere = new Place(null, new Declarations(), headers, sources);
            new UnitRunner(nowhere, sample, cancellation::check, true).run(onlyExpression(sample), result -> {});
        } catch (Thrown | RuntimeException | LinkageError | VirtualMachineError onlyASample) {
            // Ignored: real input will run into the same failure, which is reported then.
        }
    }

    public Cancellation cancellation() {
        return cancellation;
    }

    public Declarations declared() {
        return declared;
    }

    /**
     * Returns the classes that typed code can name: those visible to the given loader, and those declared at the
     * console.
     */
    public ClassSpace space(@Nullable ClassLoader loader) {
        return new ClassSpace(headers, declared.classes(), loader);
    }

    public Place place(@Nullable Frame frame) {
        if (frame != null) {
            // This call is made for its side effect. It may recover the variable names of a class that was compiled
            // without them, which replaces the headers field, so it must come before that field is read.
            frame.hasVariableNames();
        }
        return new Place(frame, declared, headers, sources);
    }

    /**
     * Runs what was typed, and reports each result as soon as it is known. Declarations and numbered results such as
     * {@code $1} are kept for later inputs.
     */
    public void evaluate(String input, @Nullable Frame frame, Consumer<Result> results) throws Thrown {
        List<Unit> units = InputParser.parse(input);
        if (units.size() > 1) {
            try {
                rehearse(input, units, frame);
            } catch (UnitCompiler.NeedsValues untilThenItCompiles) {
                // The input compiles up to a part that cannot be compiled without knowing run-time values. The rest can
                // be checked only after the earlier parts have run.
            }
        }
        run(units, () -> new UnitRunner(place(frame), input, cancellation::check, true), results);
    }

    /**
     * Evaluates one expression as {@link #evaluate} does, but stops at the first line of the program's code that the
     * expression reaches.
     */
    public void stepInto(String expression, @Nullable Frame frame, Consumer<Result> results) throws Thrown {
        new UnitRunner(place(frame), expression, cancellation::check, true)
                .steppingIn(debuggee)
                .run(onlyExpression(expression), results);
    }

    private static void run(List<Unit> typed, Supplier<UnitRunner> runners, Consumer<Result> results) throws Thrown {
        List<Unit> units = ForwardReferences.joinTypes(typed);
        Set<Unit> announced = new HashSet<>();
        for (int i = 0; i < units.size(); i++) {
            boolean startsRun = i == 0 || units.get(i - 1).kind() != Unit.Kind.METHOD;
            for (int later = i;
                    startsRun && later < units.size() && units.get(later).kind() == Unit.Kind.METHOD;
                    later++) {
                Unit placeholder = ForwardReferences.placeholder(units.get(later), units);
                if (placeholder != null) {
                    runners.get().run(placeholder, results);
                    announced.add(units.get(later));
                }
            }
            runners.get().run(units.get(i), announced.contains(units.get(i)) ? again -> {} : results);
        }
    }

    /** Compiles input and runs none of it. */
    public void check(String input, @Nullable Frame frame) {
        rehearse(input, InputParser.parse(input), frame);
    }

    private void rehearse(String input, List<Unit> units, @Nullable Frame frame) {
        Declarations scratch = declared.copy();
        try {
            run(
                    units,
                    () -> new UnitRunner(new Place(frame, scratch, headers, sources), input, null, false),
                    result -> {});
        } catch (Thrown impossible) {
            throw new IllegalStateException("nothing was run", impossible);
        }
    }

    /** Returns the value of one expression, without keeping it as a numbered result. */
    public @Nullable Object value(String expression, @Nullable Frame frame) throws Thrown {
        return named(expression, frame).value();
    }

    /** Evaluates an expression as {@link #value} does, and returns a result whose name is the expression's text. */
    public Value named(String expression, @Nullable Frame frame) throws Thrown {
        UnitRunner runner = new UnitRunner(place(frame), expression, cancellation::check, true);
        LinkedUnit linked = runner.link(onlyExpression(expression), Wrapping.VALUE);
        return runner.shown(expression, runner.invoke(linked));
    }

    /**
     * Evaluates an expression as {@link #named} does, but refuses it if it would assign anything, call the program's
     * code or initialise a class. In the recorded past nothing really runs, so nothing is refused there.
     */
    public Value inert(String expression, Frame frame) throws Thrown {
        Place place = place(frame);
        LinkedUnit linked = linkUnrun(expression, onlyExpression(expression), Wrapping.VALUE, place);
        if (frame.past() == null && !Objects.requireNonNull(linked.entry()).isInert()) {
            throw new Refusal(
                    "that would run or change the program, which a hover does not; evaluate it in the debug console");
        }
        UnitRunner runner = new UnitRunner(place, expression, null, true);
        return runner.shown(expression, runner.invoke(linked));
    }

    /**
     * Returns the value that {@code return expression;} would return from the frame's method, converted to that
     * method's return type and boxed.
     */
    public @Nullable Object valueForReturn(String expression, Frame frame) throws Thrown {
        if (frame.methodDescriptor().endsWith(")V")) {
            throw new InputError("this method returns no value", expression, 0, expression.length());
        }
        UnitRunner runner = new UnitRunner(place(frame), expression, cancellation::check, true);
        return runner.invoke(runner.link(onlyExpression(expression), Wrapping.RETURN));
    }

    /** Returns the static type of one expression, without running the expression. */
    public JavaType type(String expression, @Nullable Frame frame) {
        try {
            List<JavaType> types =
                    new UnitRunner(place(frame), expression, null, false).types(onlyExpression(expression));
            return types.isEmpty() ? new JavaType.Primitive('V') : types.get(0);
        } catch (Thrown impossible) {
            throw new IllegalStateException("nothing was run", impossible);
        }
    }

    /**
     * Compiles Java code once, so that the code can run each time the frame's line is reached, as a breakpoint's
     * condition does. May be called on any thread, at any time.
     */
    public Snippet compile(String java, Snippet.Form form, Frame frame) {
        Place place = place(frame);
        LinkedUnit linked =
                switch (form) {
                    case CONDITION -> linkUnrun(java, onlyExpression(java), Wrapping.CONDITION, place);
                    case EXPRESSION -> linkUnrun(java, onlyExpression(java), Wrapping.VALUE, place);
                    case STATEMENTS -> linkUnrun(java, statements(java), Wrapping.STATEMENT, place);
                };
        return new Snippet(Objects.requireNonNull(linked.entry()), place.space, cancellation::check);
    }

    private static LinkedUnit linkUnrun(String input, Unit unit, Wrapping wrapping, Place place) {
        try {
            return new UnitRunner(place, input, null, false).link(unit, wrapping);
        } catch (Thrown impossible) {
            throw new IllegalStateException("nothing was run", impossible);
        }
    }

    private static Unit onlyExpression(String input) {
        List<Unit> units = InputParser.parse(input);
        if (units.size() != 1 || units.get(0).kind() != Unit.Kind.EXPRESSION) {
            throw new InputError("one expression is needed here", input, 0, input.length());
        }
        return units.get(0);
    }

    private static Unit statements(String input) {
        InputParser.parse(input);
        boolean ended = JavaLexer.tokens(input).stream()
                .reduce((a, b) -> b)
                .filter(it -> it.is(";"))
                .isPresent();
        return new Unit(Unit.Kind.STATEMENT, ended ? input : input + "\n;", List.of());
    }

    /** Discards the cached class files. Must be called after classes have been redefined. */
    public void forgetClasses() {
        headers = new HeaderCache(debuggee.classes());
    }
}
