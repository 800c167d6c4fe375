package io.rtdebug.console.complete;

import io.rtdebug.console.eval.compile.LiveTypes;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Imports;
import io.rtdebug.console.eval.scope.Peek;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.scope.PlainContainers;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.lookup.ReferenceBinding;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/** Completes Java. It runs none of the program's code and initialises no class. */
public final class JavaCompleter {
    private static final int MAX_KEYS = 10_000;
    private static final Set<String> KEY_METHODS = Set.of("get", "getOrDefault", "containsKey", "remove", "put");
    private static final List<String> SOFT_KEYWORDS = List.of("var", "record", "yield");

    private final ClassIndex index;
    private final Place place;
    private final String input;
    private final List<Token> tokens;

    public JavaCompleter(ClassIndex index, Place place, String input) {
        this.index = index;
        this.place = place;
        this.input = input;
        this.tokens = JavaLexer.withComments(input);
    }

    public Completions complete() {
        Token last = tokens.isEmpty() ? null : tokens.get(tokens.size() - 1);
        boolean inWord = last != null
                && last.end() == input.length()
                && last.kind() != Token.Kind.SYMBOL
                && (last.kind() != Token.Kind.STRING || !last.closed());
        int before = tokens.size() - (inWord ? 2 : 1);
        int start = last != null && inWord ? last.start() : input.length();
        List<Completions.Candidate> keys = keys(before, input.substring(start));
        if (!keys.isEmpty() || (last != null && inWord && last.kind() != Token.Kind.WORD)) {
            return new Completions(start, keys);
        }
        Offers offers = new Offers(input.substring(start));
        boolean isReference = is(before, "::");
        if (isReference || is(before, ".")) {
            members(before, offers);
        } else {
            names(before, start, offers);
        }
        return new Completions(start, offers.candidates(!isReference && !is(0, "import")));
    }

    private boolean is(int at, String... anyOf) {
        return at >= 0 && at < tokens.size() && tokens.get(at).is(anyOf);
    }

    private List<Completions.Candidate> keys(int bracket, String prefix) {
        if (!is(bracket, "(")
                || !is(bracket - 2, ".")
                || !KEY_METHODS.contains(tokens.get(bracket - 1).text())) {
            return List.of();
        }
        List<List<@Nullable Object>> contents =
                PlainContainers.contents(Peek.at(receiver(bracket - 2), place), MAX_KEYS);
        return (contents.size() == 2 ? contents.get(0) : List.of())
                .stream()
                        .flatMap(key -> Stream.ofNullable(literal(key)))
                        .filter(it -> it.startsWith(prefix))
                        .sorted()
                        .map(it -> new Completions.Candidate(it, ""))
                        .toList();
    }

    private static @Nullable String literal(@Nullable Object key) {
        if (key instanceof String || key instanceof Character) {
            return Escapes.literal(key.toString(), key instanceof String ? '"' : '\'');
        }
        if (key instanceof Enum<?> constant) {
            return JavaType.named(Type.getInternalName(constant.getDeclaringClass()))
                            .display() + "." + constant.name();
        }
        return key instanceof Integer ? key.toString() : key instanceof Long ? key + "L" : null;
    }

    /** The chain of names, calls and indexes that ends before a dot. */
    private String receiver(int dot) {
        return input.substring(
                tokens.get(receiverStart(dot)).start(), tokens.get(dot).start());
    }

    private int receiverStart(int dot) {
        int first = dot;
        while (first > 0) {
            int previous = first - 1;
            if (is(previous, ")", "]") && (first == dot || is(first, ".", "["))) {
                previous = Math.max(JavaLexer.opening(tokens, previous), 0);
            } else if (!is(previous, ".", "new")
                    && (tokens.get(previous).kind() == Token.Kind.SYMBOL
                            || !(first == dot || is(first, ".", "(", "["))
                            || is(previous, "return", "throw", "if", "while"))) {
                break;
            }
            first = previous;
        }
        return first;
    }

    private void members(int dot, Offers offers) {
        boolean isReference = is(dot, "::");
        String receiver = receiver(dot).replaceFirst("^new\\s+(?=[\\w.]+$)", "").strip();
        Cursor cursor = is(0, "import")
                ? null
                : Cursor.after(input.substring(0, tokens.get(dot).start()) + ".", place);
        if (cursor == null || cursor.receiver() == null) {
            cursor = Cursor.after(receiver + ".", place);
        }
        TypeBinding type = cursor == null ? null : cursor.receiver();
        if (cursor == null || type == null) {
            inPackage(receiver, offers);
            return;
        }
        addMembers(cursor, type, isReference, false, offers);
        if (cursor.isType() && !is(0, "import")) {
            offers.name(isReference ? "new" : "class", "");
        }
        // What the declared type lacks, or hides, is offered only when nothing else fits.
        Object value = offers.isEmpty() ? Peek.at(receiver, place) : null;
        Cursor actual = value == null ? null : runtimeClass(value);
        TypeBinding actualType = actual == null ? null : actual.receiver();
        if (actual != null && actualType != null) {
            addMembers(actual, actualType, isReference, true, offers);
        } else if (offers.isEmpty()) {
            addMembers(cursor, type, isReference, true, offers);
        }
    }

    private @Nullable Cursor runtimeClass(Object value) {
        Declarations scratch = place.declared.copy();
        scratch.declare("$value$", new LiveTypes(place.space).of(value.getClass()), value);
        return Cursor.after("$value$.", place.with(scratch));
    }

    private static void addMembers(
            Cursor cursor, TypeBinding type, boolean isReference, boolean internals, Offers offers) {
        new MemberOffers(offers, cursor.scope())
                .add(
                        type,
                        new MemberOffers.Filter(
                                isReference || !cursor.isType(), cursor.isType(), !isReference, internals));
    }

    private void inPackage(String name, Offers offers) {
        index.packagesIn(name, place.space.loader()).forEach(it -> offers.name(it, "package"));
        classes(name, offers);
    }

    private void classes(String packageName, Offers offers) {
        String folders = packageName.replace('.', '/');
        index.classesIn(packageName, place.space.loader()).filter(offers::wants).forEach(name -> {
            ClassHeader header = place.space.header(folders.isEmpty() ? name : folders + "/" + name);
            if (header != null && (header.is(Opcodes.ACC_PUBLIC) || folders.equals(place.packageName()))) {
                offers.name(name, packageName.isEmpty() ? "class" : packageName);
            }
        });
    }

    private void names(int before, int start, Offers offers) {
        boolean typed = !offers.prefix().isEmpty();
        if (is(0, "import") && before >= 0) {
            index.packagesIn("", place.space.loader()).forEach(it -> offers.name(it, "package"));
            offers.name("static", "");
            return;
        }
        if (is(before, "case") && enumConstants(before, offers)) {
            return;
        }
        boolean typesOnly = is(before, "new", "instanceof", "extends", "implements");
        if (!typesOnly) {
            variables(start, typed, offers);
        }
        if (typed) {
            types(offers);
            Stream.concat(Token.keywords().stream(), SOFT_KEYWORDS.stream())
                    .filter(it -> !typesOnly
                            && !it.equals("const")
                            && !it.equals("goto")
                            && (place.hasThis() || !(it.equals("this") || it.equals("super"))))
                    .forEach(it -> offers.name(it, ""));
        }
    }

    private void variables(int start, boolean withMethods, Offers offers) {
        place.locals()
                .values()
                .forEach(it -> offers.variable(it.name(), Signatures.type(it.signature(), it.descriptor())));
        place.declared.variables().forEach(it -> offers.variable(it.name(), it.type()));
        Cursor cursor = Optional.ofNullable(Cursor.after(input.substring(0, start), place))
                .orElseGet(() -> Cursor.after("", place));
        if (cursor != null) {
            new MemberOffers(offers, cursor.scope()).addScope(withMethods);
        }
        for (Declarations.ConsoleMethod method :
                withMethods ? place.declared.methods() : List.<Declarations.ConsoleMethod>of()) {
            offerMethod(method.header(), offers);
        }
        for (String name : withMethods ? place.imports : List.<String>of()) {
            ClassHeader owner = name.startsWith("static ")
                    ? place.space.byQualifiedName(name.substring("static ".length(), name.lastIndexOf('.')))
                    : null;
            BiPredicate<String, Integer> imported = (member, access) -> (access & Opcodes.ACC_STATIC) != 0
                    && (access & Opcodes.ACC_PRIVATE) == 0
                    && (name.endsWith("*") || name.endsWith("." + member));
            if (owner != null) {
                owner.node().fields.stream()
                        .filter(it -> imported.test(it.name, it.access))
                        .forEach(it -> offers.variable(it.name, Signatures.type(it.signature, it.desc)));
                owner.node().methods.stream()
                        .filter(it -> imported.test(it.name, it.access))
                        .forEach(it -> offerMethod(it, offers));
            }
        }
    }

    private static void offerMethod(MethodNode method, Offers offers) {
        Signatures.Shape shape = Signatures.of(method);
        offers.method(
                method.name, shape.displayParameters() + ": " + shape.result().display());
    }

    private void types(Offers offers) {
        if (!Character.isUpperCase(offers.prefix().charAt(0))) {
            index.packagesIn("", place.space.loader()).forEach(it -> offers.name(it, "package"));
            return;
        }
        for (ClassHeader around : place.classes) {
            around.node().innerClasses.stream()
                    .filter(it -> it.innerName != null
                            && (around.name().equals(it.outerName)
                                    || (it.outerName == null && it.name.startsWith(around.name()))))
                    .forEach(it -> offers.name(it.innerName, "class"));
        }
        place.imports.stream()
                .filter(it -> !it.startsWith("static ") && !it.endsWith("*"))
                .forEach(it -> offers.name(Imports.simpleName(it), "class"));
        Stream<String> onDemand = place.imports.stream()
                .filter(it -> !it.startsWith("static ") && it.endsWith(".*"))
                .map(it -> it.substring(0, it.length() - 2));
        Stream.of(
                        Stream.of(place.packageName().replace('/', '.'), "java.lang"),
                        onDemand,
                        Imports.FALLBACK_PACKAGES.stream())
                .flatMap(Function.identity())
                .distinct()
                .forEach(it -> classes(it, offers));
    }

    private boolean enumConstants(int label, Offers offers) {
        int brace = label;
        for (int depth = 0; brace > 0 && !(depth == 0 && is(brace, "{")); brace--) {
            depth += is(brace, "}") ? 1 : is(brace, "{") ? -1 : 0;
        }
        int open = is(brace - 1, ")") ? JavaLexer.opening(tokens, brace - 1) : -1;
        Cursor selector = open < 0
                ? null
                : Cursor.after(
                        input.substring(
                                        tokens.get(open).start(),
                                        tokens.get(brace).start()) + ".",
                        place);
        if (selector == null || !(selector.receiver() instanceof ReferenceBinding type) || !type.isEnum()) {
            return false;
        }
        Arrays.stream(type.fields())
                .filter(it -> (it.modifiers & Opcodes.ACC_ENUM) != 0)
                .forEach(it -> offers.name(new String(it.name), ""));
        return true;
    }
}
