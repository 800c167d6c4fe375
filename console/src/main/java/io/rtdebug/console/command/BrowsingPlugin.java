package io.rtdebug.console.command;

import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.model.LocationParser;
import io.rtdebug.console.model.PrivateAccess;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.plugin.Repl;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.source.Libraries;
import io.rtdebug.console.source.SourceDeclarations;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.SourceRoots;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/** Looking around the program: its classes, their members and their documentation. */
final class BrowsingPlugin implements Plugin {
    private static final int SHOWN_MODIFIERS = Modifier.PRIVATE | Modifier.PROTECTED | Modifier.STATIC;

    private final Context context;
    private final ClassNames names;

    BrowsingPlugin(Context context) {
        this.context = context;
        this.names = new ClassNames(context);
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
                        .withCompleter(context::completeJava));
        repl.addCommand(Command.of("statics", "[CLASS] [REGEX]", "show a class's static fields", this::statics)
                .withShortNames("V")
                .withDetails("The default is the frame's class. A class that is not initialised yet stays so.")
                .withExample("statics Cart MAX")
                .withCompleter(context::completeJava));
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
                .withCompleter(context::completeJava));
    }

    private void methods(String arguments) throws Thrown {
        // After a plain name, a second word cannot be more Java.
        List<String> words = Arguments.split(
                arguments.isEmpty() ? context.requireFrame().declaringClass().getName() : arguments);
        boolean filtered = LocationParser.isQualifiedName(words.get(0))
                && !words.get(0).equals("new")
                && !words.get(1).matches("(?s)[-+*/?=<>&|]+\\s.*");
        Predicate<String> wanted = Arguments.filter(filtered ? words.get(1) : "");
        Set<String> seen = new HashSet<>();
        for (ClassHeader owner : names.hierarchy(names.classOrValue(filtered ? words.get(0) : arguments))) {
            List<MethodNode> methods = owner.node().methods.stream()
                    .filter(it -> seen.add(Declarations.key(it.name, it.desc))
                            && isWorthListing(owner, it)
                            && wanted.test(it.name))
                    .sorted(Comparator.comparing(it -> it.name))
                    .toList();
            if (!methods.isEmpty()
                    && !(owner.name().equals("java/lang/Object")
                            && seen.size() > owner.node().methods.size())) {
                context.out.line(Style.BOLD, Exceptions.withoutHost(owner.name().replace('/', '.')));
                methods.forEach(it -> context.out.line("  " + signature(it)));
            }
        }
    }

    private static boolean isWorthListing(ClassHeader owner, MethodNode method) {
        return !method.name.startsWith("<")
                && (method.access & Opcodes.ACC_SYNTHETIC) == 0
                && (Modifier.isPublic(method.access) || !owner.name().startsWith("java/"));
    }

    private static String signature(MethodNode method) {
        Signatures.Shape shape = Signatures.of(method);
        return (Modifier.toString(method.access & SHOWN_MODIFIERS) + " "
                        + shape.result().display() + " " + method.name + shape.displayParameters())
                .strip();
    }

    private void statics(String arguments) {
        List<String> words = Arguments.split(arguments);
        Class<?> named = words.get(1).isEmpty() ? names.find(words.get(0)) : names.require(words.get(0));
        Class<?> type = named != null ? named : context.requireFrame().declaringClass();
        Predicate<String> wanted = Arguments.filter(named != null ? words.get(1) : arguments);
        boolean initialising = context.frames().stream()
                .anyMatch(it -> it.declaringClass() == type && it.methodName().equals("<clinit>"));
        if (!initialising && !PrivateAccess.isInitialised(type)) {
            context.out.line(
                    "(" + type.getName() + " is not initialised yet; evaluating one of its fields would do that)");
            return;
        }
        List<Field> fields = PrivateAccess.fields(type).stream()
                .filter(it -> Modifier.isStatic(it.getModifiers()) && !it.isSynthetic() && wanted.test(it.getName()))
                .toList();
        if (fields.isEmpty() && named == null && arguments.matches("(\\w+\\.)*\\p{Lu}\\p{Ll}\\w*")) {
            names.require(arguments);
        }
        fields.forEach(it -> context.out.value(it.getName(), PrivateAccess.read(it, null)));
        if (fields.isEmpty()) {
            context.out.line("(no such static fields in " + type.getName() + ")");
        }
    }

    private void classes(String regex) {
        print(context.debuggee.classes().loaded().stream()
                .filter(it -> !regex.isEmpty() || !SourceRoots.isJdk(it))
                .map(Class::getName)
                .filter(Arguments.filter(regex))
                .sorted()
                .distinct());
    }

    private void modules(String regex) {
        print(Libraries.describe(context.debuggee.classes().loaded()).filter(Arguments.filter(regex)));
    }

    private void print(Stream<String> lines) {
        List<String> all = lines.toList();
        context.out.line(all.isEmpty() ? "(none)" : String.join("\n", all));
    }

    private void doc(String arguments) throws Thrown {
        String name = Arguments.required(arguments, "doc NAME")
                .replace('#', '.')
                .replace("::", ".")
                .replaceFirst("\\([^()]*\\)?$", "");
        Class<?> named = names.find(name);
        int dot = name.lastIndexOf('.');
        boolean isVariable =
                dot < 0 && context.evaluator.place(context.frame()).locals().containsKey(name);
        if (named != null || isVariable) {
            Class<?> type = named != null ? named : names.classOrValue(name);
            List<String> docs = new SourceDeclarations(names.source(type))
                    .docsOfType(JavaType.named(Type.getInternalName(type)).display());
            context.out.line(docs.isEmpty() ? type.getName() : String.join("\n\n", docs));
        } else {
            docOfMember(
                    dot < 0 ? context.requireFrame().declaringClass() : names.classOrValue(name.substring(0, dot)),
                    name.substring(dot + 1));
        }
    }

    // An override often has no comment of its own.
    private void docOfMember(Class<?> type, String member) {
        List<String> undocumented = new ArrayList<>();
        for (ClassHeader owner : names.hierarchy(type)) {
            List<String> signatures = Stream.concat(
                            owner.node().methods.stream()
                                    .filter(it -> it.name.equals(member) && (it.access & Opcodes.ACC_SYNTHETIC) == 0)
                                    .map(BrowsingPlugin::signature),
                            owner.node().fields.stream()
                                    .filter(it -> it.name.equals(member))
                                    .map(it -> Signatures.type(it.signature, it.desc)
                                                    .display() + " " + member))
                    .toList();
            SourceFile source = signatures.isEmpty() ? null : names.source(owner, type);
            List<String> docs = source == null
                    ? List.of()
                    : new SourceDeclarations(source)
                            .docsOfMember(JavaType.named(owner.name()).display(), member);
            if (!docs.isEmpty()) {
                context.out.line(String.join("\n\n", docs));
                return;
            }
            if (undocumented.isEmpty() && !signatures.isEmpty()) {
                undocumented.addAll(signatures);
                undocumented.add(source == null ? "(" + SourceView.notFound(type) + ")" : "(no Javadoc)");
            }
        }
        if (undocumented.isEmpty()) {
            throw new Refusal("there is no class of that name, and " + type.getName() + " has no member " + member
                    + "; 'methods' lists its methods");
        }
        undocumented.forEach(context.out::line);
    }
}
