package io.rtdebug.console.command;

import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.print.Printer;
import java.util.List;

/**
 * The commands that compile Java without running it, and that manage the names which Java entered at the console can
 * use.
 */
public final class JavaCommands {
    private final JavaOperations java;
    private final Printer out;

    public JavaCommands(JavaOperations java, Printer out) {
        this.java = java;
        this.out = out;
    }

    public List<Command> commands() {
        return List.of(
                Command.of("check", "JAVA", "compile without running", this::check)
                        .withDetails("Prints ok, or the error.")
                        .withExample("check total = price(item)")
                        .withCompleter(java::complete),
                Command.of("type", "EXPR", "show an expression's static type, without running it", this::type)
                        .withExample("type prices.get(sku)")
                        .withCompleter(java::complete),
                Command.of("import", "[NAME]", "import for all later input; alone, list the imports", this::addImport)
                        .withDetails(
                                "Takes what Java's import does. The source file's own imports are always in force.")
                        .withExample("import java.time.*")
                        .withCompleter(text -> java.complete("import " + text).shift(-"import ".length())),
                Command.of(
                                "package",
                                "[NAME|-]",
                                "use a package's classes by their simple names; alone, show it",
                                this::choosePackage)
                        .withDetails(
                                "Its classes need not be public. The frame's own package stays in force; - drops the chosen one.")
                        .withExample("package com.acme.billing")
                        .withCompleter(text -> java.complete("import " + text).shift(-"import ".length())),
                Command.of("vars", "", "list what was declared at the console", arguments -> vars())
                        .withExample("vars"));
    }

    private void check(String input) {
        java.check(Arguments.required(input, "check JAVA"));
        out.line("ok");
    }

    private void type(String expression) {
        out.line(java.type(Arguments.required(expression, "type EXPR")).display());
    }

    private void addImport(String name) throws Thrown {
        if (name.isEmpty()) {
            java.imports().forEach(it -> out.line("import " + it));
        } else {
            java.addImport(name);
        }
    }

    private void choosePackage(String arguments) {
        String name = arguments.replaceFirst("\\s*;$", "");
        if (name.isEmpty()) {
            out.line(java.packageName().isEmpty() ? "(the unnamed package)" : "package " + java.packageName());
        } else {
            java.choosePackage(name.equals("-") ? null : name);
        }
    }

    private void vars() {
        Declarations declared = java.declared();
        List<ConsoleVariable> variables = declared.variables().stream()
                .filter(it -> !it.name().matches("\\$\\p{L}+"))
                .toList();
        variables.forEach(it -> out.result(java.shown(it.type().display() + " " + it.name(), it)));
        for (Declarations.ConsoleMethod method : declared.methods()) {
            Signatures.Shape shape = Signatures.of(method.header());
            out.line(shape.result().display() + " " + method.header().name + shape.displayParameters());
        }
        declared.types().keySet().forEach(name -> out.line("type " + name));
        if (variables.isEmpty()
                && declared.methods().isEmpty()
                && declared.types().isEmpty()) {
            out.line("(nothing is declared yet)");
        }
    }
}
