package io.rtdebug.console.command;

import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.operation.ClassBrowser;
import io.rtdebug.console.operation.ClassResolver;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.parse.LocationParser;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.plugin.Repl;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.render.Style;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The built-in plugin whose commands browse the program's classes, their members and their documentation. */
public final class BrowsingPlugin implements Plugin {
    private final ClassBrowser browser;
    private final ClassResolver names;
    private final JavaOperations java;
    private final CurrentStop current;
    private final Printer out;

    public BrowsingPlugin(
            ClassBrowser browser, ClassResolver names, JavaOperations java, CurrentStop current, Printer out) {
        this.browser = browser;
        this.names = names;
        this.java = java;
        this.current = current;
        this.out = out;
    }

    @Override
    public String name() {
        return "browsing";
    }

    @Override
    public String summary() {
        return "methods, statics, classes, modules and doc";
    }

    @Override
    public void install(Repl repl) {
        repl.addCommand(
                Command.of("methods", "EXPR|CLASS [REGEX]", "list the methods of a value or a class", this::methods)
                        .withShortNames("m")
                        .withDetails(
                                "Those of Object, and the JDK's that are not public, are left out. Here and below, !REGEX negates.")
                        .withExample("methods order ^get")
                        .withCompleter(java::complete));
        repl.addCommand(Command.of("statics", "[CLASS] [REGEX]", "show a class's static fields", this::statics)
                .withShortNames("V")
                .withDetails("The default is the frame's class. A class that is not initialised yet stays so.")
                .withExample("statics Cart MAX")
                .withCompleter(java::complete));
        repl.addCommand(Command.of("classes", "[REGEX]", "list loaded classes", this::classes)
                .withShortNames("S")
                .withDetails("Without a REGEX, the JDK's are left out.")
                .withExample("classes acme.*Service"));
        repl.addCommand(Command.of("modules", "[REGEX]", "list jars and modules, with their versions", this::modules)
                .withShortNames("M")
                .withExample("modules jackson"));
        repl.addCommand(Command.of("doc", "NAME", "show the Javadoc of a class or member", this::doc)
                .withDetails(
                        "NAME is a class, a member of the frame's class, or a class or variable, a dot and a member.")
                .withExample("doc String.strip")
                .withCompleter(java::complete));
    }

    private void methods(String arguments) throws Thrown {
        // The arguments may end in a regex that filters the methods. If the first word is a name, the rest is that
        // filter, since it could not continue a Java expression, unless the name is "new" or an operator follows it.
        List<String> words = Arguments.split(
                arguments.isEmpty()
                        ? Edits.host(current.requireFrame().declaringClass()).getName()
                        : arguments);
        boolean filtered = LocationParser.isQualifiedName(words.get(0))
                && !words.get(0).equals("new")
                && !words.get(1).matches("(?s)[-+*/?=<>&|]+\\s.*");
        Predicate<String> wanted = Arguments.filter(filtered ? words.get(1) : "");
        for (ClassBrowser.Methods methods :
                browser.methods(names.classOrValue(filtered ? words.get(0) : arguments), wanted)) {
            out.line(Style.BOLD, methods.className());
            methods.signatures().forEach(it -> out.line("  " + it));
        }
    }

    private void statics(String arguments) {
        List<String> words = Arguments.split(arguments);
        Class<?> named = words.get(1).isEmpty() ? names.find(words.get(0)) : names.require(words.get(0));
        Class<?> type =
                named != null ? named : Edits.host(current.requireFrame().declaringClass());
        Predicate<String> wanted = Arguments.filter(named != null ? words.get(1) : arguments);
        List<EditedFields.Shown> fields = browser.statics(type, wanted);
        if (fields == null) {
            out.line("(" + type.getName()
                    + " is not initialised yet; evaluating one of its fields would do that, or show why it failed)");
        } else if (fields.isEmpty()) {
            if (named == null && arguments.matches("(\\w+\\.)*\\p{Lu}\\p{Ll}\\w*")) {
                // The argument looks like a class name rather than a filter, so report that there is no such class.
                names.require(arguments);
            }
            out.line("(no such static fields in " + type.getName() + ")");
        } else {
            fields.forEach(it -> out.staticField(it, current.heap()));
        }
    }

    private void classes(String regex) {
        print(browser.loaded(!regex.isEmpty()).filter(Arguments.filter(regex)));
    }

    private void modules(String regex) {
        print(browser.modules().filter(Arguments.filter(regex)));
    }

    private void print(Stream<String> lines) {
        List<String> all = lines.toList();
        out.line(all.isEmpty() ? "(none)" : String.join("\n", all));
    }

    private void doc(String arguments) throws Thrown {
        String name = Arguments.required(arguments, "doc NAME")
                .replace('#', '.')
                .replace("::", ".")
                .replaceFirst("\\([^()]*\\)?$", "");
        out.line(browser.doc(name));
    }
}
