package io.rtdebug.console.complete;

import io.rtdebug.console.eval.compile.LiveTypes;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.PathReader;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.lookup.ReferenceBinding;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Computes the tab completions for partly typed Java. It runs none of the program's code and initialises no class. */
public final class JavaCompleter {
    private static final List<String> SOFT_KEYWORDS = List.of("var", "record", "yield");

    private final ClassIndex index;
    private final Place place;
    private final TypedText text;

    public JavaCompleter(ClassIndex index, Place place, String input) {
        this.index = index;
        this.place = place;
        this.text = new TypedText(input);
    }

    public Completions complete() {
        if (text.endsInComment()) {
            return Completions.NONE;
        }
        Token last = text.tokens.isEmpty() ? null : text.tokens.get(text.tokens.size() - 1);
        boolean inWord = last != null
                && last.end() == text.input.length()
                && last.kind() != Token.Kind.SYMBOL
                && (last.kind() != Token.Kind.STRING || !last.closed());
        int before = text.tokens.size() - (inWord ? 2 : 1);
        int start = last != null && inWord ? last.start() : text.input.length();
        List<Completions.Candidate> keys = MapKeys.after(before, text.input.substring(start), text, place);
        if (!keys.isEmpty() || (last != null && inWord && last.kind() != Token.Kind.WORD)) {
            return new Completions(start, keys);
        }
        Offers offers = new Offers(text.input.substring(start));
        int selector = text.selector(before);
        boolean isReference = text.is(selector, "::");
        if (isReference || text.is(selector, ".")) {
            members(selector, offers);
        } else {
            names(before, start, offers);
        }
        return new Completions(start, offers.candidates(!isReference && !text.isImport()));
    }

    private void members(int dot, Offers offers) {
        boolean isReference = text.is(dot, "::");
        String receiver =
                text.receiver(dot).replaceFirst("^new\\s+(?=[\\w.]+$)", "").strip();
        CursorContext cursor = text.isImport()
                ? null
                : CursorContext.after(
                        text.input.substring(0, text.tokens.get(dot).start()) + ".", place);
        if (cursor == null || cursor.receiver() == null) {
            cursor = CursorContext.after(receiver + ".", place);
        }
        TypeBinding type = cursor == null ? null : cursor.receiver();
        if (cursor == null || type == null) {
            if (Token.keywords().contains(receiver) && !receiver.equals("this") && !receiver.equals("super")) {
                offers.name("class", "");
            }
            new NameOffers(index, place, offers).inPackage(receiver);
            return;
        }
        addMembers(cursor, type, isReference, false, offers);
        if (cursor.isType() && !text.isImport()) {
            offers.name(isReference ? "new" : "class", "");
        }
        // Members that only the value's run-time class has, and non-public members of JDK classes, are offered only
        // when no other member matches.
        Object value = offers.isEmpty() ? PathReader.at(receiver, place) : null;
        CursorContext actual = value == null ? null : runtimeClass(value);
        TypeBinding actualType = actual == null ? null : actual.receiver();
        if (actual != null && actualType != null) {
            addMembers(actual, actualType, isReference, true, offers);
        } else if (offers.isEmpty()) {
            addMembers(cursor, type, isReference, true, offers);
        }
    }

    private @Nullable CursorContext runtimeClass(Object value) {
        Declarations scratch = place.declared.copy();
        scratch.declare("$value$", new LiveTypes(place.space).of(value.getClass()), value);
        return CursorContext.after("$value$.", place.with(scratch));
    }

    private static void addMembers(
            CursorContext cursor, TypeBinding type, boolean isReference, boolean internals, Offers offers) {
        new MemberOffers(offers, cursor.scope())
                .add(
                        type,
                        new MemberOffers.Filter(
                                isReference || !cursor.isType(), cursor.isType(), !isReference, internals));
    }

    private void names(int before, int start, Offers offers) {
        boolean typed = !offers.prefix().isEmpty();
        if (text.isImport() && before >= 0) {
            index.packagesIn("", place.space.loader()).forEach(it -> offers.name(it, "package"));
            offers.name("static", "");
            return;
        }
        if (text.caseLabel(before) >= 0 && enumConstants(before, offers)) {
            return;
        }
        NameOffers names = new NameOffers(index, place, offers);
        boolean typesOnly = text.is(before, "new", "instanceof", "extends", "implements");
        if (!typesOnly) {
            names.variables(text.input.substring(0, start), typed);
        }
        if (typed) {
            names.types();
            Stream.concat(Token.keywords().stream(), SOFT_KEYWORDS.stream())
                    .filter(it -> !typesOnly
                            && !it.equals("const")
                            && !it.equals("goto")
                            && (place.hasThis() || !(it.equals("this") || it.equals("super"))))
                    .forEach(it -> offers.name(it, ""));
        }
    }

    private boolean enumConstants(int label, Offers offers) {
        int brace = label;
        for (int depth = 0; brace > 0 && !(depth == 0 && text.is(brace, "{")); brace--) {
            depth += text.is(brace, "}") ? 1 : text.is(brace, "{") ? -1 : 0;
        }
        int open = text.is(brace - 1, ")") ? JavaLexer.opening(text.tokens, brace - 1) : -1;
        CursorContext selector = open < 0
                ? null
                : CursorContext.after(
                        text.input.substring(
                                        text.tokens.get(open).start(),
                                        text.tokens.get(brace).start()) + ".",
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
