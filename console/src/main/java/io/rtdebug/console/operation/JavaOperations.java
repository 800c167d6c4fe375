package io.rtdebug.console.operation;

import io.rtdebug.console.complete.ClassIndex;
import io.rtdebug.console.complete.JavaCompleter;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.compile.LiveTypes;
import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.parse.LocationParser;
import io.rtdebug.console.plugin.Completions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Evaluates, checks and completes Java in the context of the selected frame, and tells what names mean there. */
public final class JavaOperations {
    private final Debuggee debuggee;
    private final Evaluator evaluator;
    private final CurrentStop current;
    private final ClassIndex classIndex;

    public JavaOperations(Debuggee debuggee, Evaluator evaluator, CurrentStop current, ClassIndex classIndex) {
        this.debuggee = debuggee;
        this.evaluator = evaluator;
        this.current = current;
        this.classIndex = classIndex;
    }

    /**
     * Runs any Java input, and reports each result as it is produced. Declarations, and numbered results such as
     * {@code $1}, are kept for later inputs.
     */
    public void evaluate(String java, Consumer<Evaluator.Result> results) throws Thrown {
        evaluator.evaluate(java, current.frame(), results);
    }

    /** Like {@link #evaluate}, but also prints each line of the program that the input executes. */
    public List<Evaluator.Result> trace(String java) throws Exception {
        current.requirePresent();
        List<Evaluator.Result> results = new ArrayList<>();
        return debuggee.traceLines(() -> {
            evaluate(java, results::add);
            return results;
        });
    }

    /**
     * Like {@link #evaluate} for one expression, but stops at the first line of the program that the expression
     * executes.
     */
    public void stepInto(String expression, Consumer<Evaluator.Result> results) throws Thrown {
        current.requirePresent();
        current.requireNesting();
        evaluator.stepInto(expression, current.frame(), results);
    }

    /** Returns the value of one expression, without keeping it as a numbered result. */
    public @Nullable Object value(String expression) throws Thrown {
        return evaluator.value(expression, current.frame());
    }

    /**
     * Like {@link #value}, but the result is labelled with the expression's text. If the user is looking at recorded
     * execution, the result also has the moment that the value belongs to.
     */
    public Evaluator.Value named(String expression) throws Thrown {
        return evaluator.named(expression, current.frame());
    }

    /** Like {@link #named}, but refuses an expression that would change something or run the program's code. */
    public Evaluator.Value inert(String expression) throws Thrown {
        return evaluator.inert(expression, current.requireFrame());
    }

    /**
     * Compiles the input without running it.
     *
     * @throws Refusal if it does not compile
     */
    public void check(String java) {
        evaluator.check(java, current.frame());
    }

    public boolean compiles(String java) {
        try {
            check(java);
            return true;
        } catch (Refusal refusal) {
            return false;
        }
    }

    /** Returns the static type of an expression, without running it. */
    public JavaType type(String expression) {
        return evaluator.type(expression, current.frame());
    }

    public Completions complete(String inputBeforeCursor) {
        return new JavaCompleter(classIndex, place(), inputBeforeCursor).complete();
    }

    /**
     * Returns whether a simple name refers to a variable in the selected frame or, if {@code asMethod}, to a method.
     */
    public boolean isVisible(String name, boolean asMethod) {
        return place().isVisible(name, asMethod);
    }

    /** Returns the selected frame's locals, including the variables that its local or anonymous class has captured. */
    public Collection<Variable> locals() {
        return place().locals().values();
    }

    /** Returns {@code this} and the locals of a frame, which need not be the selected frame. */
    public List<Variable> variables(Frame frame) {
        return Stream.concat(Stream.ofNullable(frame.self()), evaluator.place(frame).locals().values().stream())
                .toList();
    }

    /** Returns a console variable's value, to be shown at the moment that the user is looking at. */
    public Evaluator.Value shown(String label, ConsoleVariable variable) {
        Past past = current.heap();
        return new Evaluator.Value(label, variable.value(), past, past != null && variable.isNow);
    }

    /** Returns the declarations that the user has made at the console. */
    public Declarations declared() {
        return evaluator.declared();
    }

    /** Stores the exception of the current stop in the console variable {@code $ex}. */
    public void declareException(Throwable exception) {
        JavaType type = current.frame() == null
                ? JavaType.named("java/lang/Throwable")
                : new LiveTypes(evaluator.space(
                                current.requireFrame().declaringClass().getClassLoader()))
                        .of(exception.getClass());
        declared().declare("$ex", type, exception);
    }

    /**
     * Adds an import for later inputs.
     *
     * @param name the text that would follow {@code import} in Java
     */
    public void addImport(String name) throws Thrown {
        evaluate("import " + name, result -> {});
    }

    /** Returns the imports in force, each as it would be written after {@code import}. */
    public List<String> imports() {
        return place().imports.stream()
                .filter(it -> !it.contains(Classes.SNIPPET_MARK))
                .toList();
    }

    /**
     * Returns the package that the user has chosen with {@link #choosePackage}, or else the selected frame's package.
     * The unnamed package is an empty string.
     */
    public String packageName() {
        return declared().packageName().isEmpty()
                ? place().packageName().replace('/', '.')
                : declared().packageName();
    }

    /**
     * Chooses the package for later inputs.
     *
     * @param name null to go back to the selected frame's package
     */
    public void choosePackage(@Nullable String name) {
        if (name != null
                && !(LocationParser.isQualifiedName(name) && place().space.hasPackage(name.replace('.', '/')))) {
            throw new Refusal("there is no package " + name + "; TAB lists those that there are");
        }
        declared().setPackageName(name == null ? "" : name);
    }

    Place place() {
        return evaluator.place(current.frame());
    }
}
