package io.rtdebug.console.operation;

import io.rtdebug.console.complete.ClassIndex;
import io.rtdebug.console.complete.JavaCompleter;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.compile.LiveTypes;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.parse.LocationParser;
import io.rtdebug.console.plugin.Completions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Java in the selected frame: running it, asking the compiler about it, and what its names mean. */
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

    /** Runs any input, and reports each result as it comes. Declarations and numbered results last. */
    public void evaluate(String java, Consumer<Evaluator.Result> results) throws Thrown {
        evaluator.evaluate(java, current.frame(), results);
    }

    /** As {@link #evaluate}, while the lines of the program that it runs are traced. */
    public List<Evaluator.Result> trace(String java) throws Exception {
        current.requirePresent();
        List<Evaluator.Result> results = new ArrayList<>();
        return debuggee.traceLines(() -> {
            evaluate(java, results::add);
            return results;
        });
    }

    /** As {@link #evaluate} for one expression, with a stop at the first line of the program that it runs. */
    public void stepInto(String expression, Consumer<Evaluator.Result> results) throws Thrown {
        current.requirePresent();
        current.requireNesting();
        evaluator.stepInto(expression, current.frame(), results);
    }

    /** The value of one expression, which is not kept. */
    public @Nullable Object value(String expression) throws Thrown {
        return evaluator.value(expression, current.frame());
    }

    /** As {@link #value}, with its moment. */
    public Evaluator.Value named(String expression) throws Thrown {
        return evaluator.named(expression, current.frame());
    }

    /** As {@link #named}, for an expression that changes nothing and runs none of the program's code. */
    public Evaluator.Value inert(String expression) throws Thrown {
        return evaluator.inert(expression, current.requireFrame());
    }

    /** @throws Refusal if it does not compile */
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

    /** The static type of an expression, which is not run. */
    public JavaType type(String expression) {
        return evaluator.type(expression, current.frame());
    }

    public Completions complete(String inputBeforeCursor) {
        return new JavaCompleter(classIndex, place(), inputBeforeCursor).complete();
    }

    /** Whether a simple name means a variable here or, if {@code asMethod}, a method. */
    public boolean isVisible(String name, boolean asMethod) {
        return place().isVisible(name, asMethod);
    }

    /** The selected frame's locals, with those that its class has captured. */
    public Collection<Variable> locals() {
        return place().locals().values();
    }

    /** Any frame's {@code this} and locals. */
    public List<Variable> variables(Frame frame) {
        return Stream.concat(Stream.ofNullable(frame.self()), evaluator.place(frame).locals().values().stream())
                .toList();
    }

    /** What has been declared at the console. */
    public Declarations declared() {
        return evaluator.declared();
    }

    /** Makes the exception of the current stop the variable {@code $ex}. */
    public void declareException(Throwable exception) {
        JavaType type = current.frame() == null
                ? JavaType.named("java/lang/Throwable")
                : new LiveTypes(evaluator.space(
                                current.requireFrame().declaringClass().getClassLoader()))
                        .of(exception.getClass());
        declared().declare("$ex", type, exception);
    }

    /** @param name as written after {@code import} */
    public void addImport(String name) throws Thrown {
        evaluate("import " + name, result -> {});
    }

    /** Those in force, as written after {@code import}. */
    public List<String> imports() {
        return place().imports.stream()
                .filter(it -> !it.contains(Classes.SNIPPET_MARK))
                .toList();
    }

    /** The chosen package, or else the frame's; empty for the unnamed one. */
    public String packageName() {
        return declared().packageName().isEmpty()
                ? place().packageName().replace('/', '.')
                : declared().packageName();
    }

    /** @param name null to drop the chosen one */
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
