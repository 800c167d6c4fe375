package io.rtdebug.console.command;

import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.LocationParser;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.plugin.Command;
import java.util.List;

/** Asking the compiler, and choosing what names mean. */
final class JavaCommands {
    private final Context context;

    JavaCommands(Context context) {
        this.context = context;
    }

    List<Command> commands() {
        return List.of(
                Command.of("check", "JAVA", "compile without running", this::check)
                        .withDetails("Prints ok, or the error.")
                        .withExample("check total = price(item)")
                        .withCompleter(context::completeJava),
                Command.of("type", "EXPR", "show an expression's static type, without running it", this::type)
                        .withExample("type prices.get(sku)")
                        .withCompleter(context::completeJava),
                Command.of("import", "[NAME]", "import for all later input; alone, list the imports", this::addImport)
                        .withDetails(
                                "Takes what Java's import does. The source file's own imports are always in force.")
                        .withExample("import java.time.*")
                        .withCompleter(
                                text -> context.completeJava("import " + text).shift(-"import ".length())),
                Command.of(
                                "package",
                                "[NAME|-]",
                                "use a package's classes by their simple names; alone, show it",
                                this::choosePackage)
                        .withDetails(
                                "Its classes need not be public. The frame's own package stays in force; - drops the chosen one.")
                        .withExample("package com.acme.billing")
                        .withCompleter(
                                text -> context.completeJava("import " + text).shift(-"import ".length())),
                Command.of("vars", "", "list what was declared at the console", arguments -> vars())
                        .withExample("vars"));
    }

    private void check(String java) {
        context.evaluator.check(Arguments.required(java, "check JAVA"), context.frame());
        context.out.line("ok");
    }

    private void type(String expression) {
        context.out.line(context.evaluator
                .type(Arguments.required(expression, "type EXPR"), context.frame())
                .display());
    }

    private void addImport(String name) throws Thrown {
        if (!name.isEmpty()) {
            context.evaluator.evaluate("import " + name, context.frame(), result -> {});
            return;
        }
        context.evaluator.place(context.frame()).imports.stream()
                .filter(it -> !it.contains(Classes.SNIPPET_MARK))
                .forEach(it -> context.out.line("import " + it));
    }

    private void choosePackage(String arguments) {
        String name = arguments.replaceFirst("\\s*;$", "");
        Place place = context.evaluator.place(context.frame());
        if (name.isEmpty()) {
            String current = place.declared.packageName().isEmpty()
                    ? place.packageName().replace('/', '.')
                    : place.declared.packageName();
            context.out.line(current.isEmpty() ? "(the unnamed package)" : "package " + current);
        } else if (name.equals("-")
                || (LocationParser.isQualifiedName(name) && place.space.hasPackage(name.replace('.', '/')))) {
            place.declared.setPackageName(name.equals("-") ? "" : name);
        } else {
            throw new Refusal("there is no package " + name + "; TAB lists those that there are");
        }
    }

    private void vars() {
        Declarations declared = context.evaluator.declared();
        List<ConsoleVariable> variables = declared.variables().stream()
                .filter(it -> !it.name().matches("\\$\\p{L}+"))
                .toList();
        variables.forEach(it -> context.out.value(it.type().display() + " " + it.name(), it.value()));
        for (Declarations.ConsoleMethod method : declared.methods()) {
            Signatures.Shape shape = Signatures.of(method.header());
            context.out.line(shape.result().display() + " " + method.header().name + shape.displayParameters());
        }
        declared.types().keySet().forEach(name -> context.out.line("type " + name));
        if (variables.isEmpty()
                && declared.methods().isEmpty()
                && declared.types().isEmpty()) {
            context.out.line("(nothing is declared yet)");
        }
    }
}
