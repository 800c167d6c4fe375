package io.rtdebug.console.complete;

import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Imports;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.Signatures;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

/**
 * Offers, as tab completions, what a name with no receiver can mean at the current line: variables, methods, classes
 * and packages.
 */
final class NameOffers {
    private final ClassIndex index;
    private final Place place;
    private final Offers offers;

    NameOffers(ClassIndex index, Place place, Offers offers) {
        this.index = index;
        this.place = place;
        this.offers = offers;
    }

    void inPackage(String name) {
        index.packagesIn(name, place.space.loader()).forEach(it -> offers.name(it, "package"));
        classes(name);
    }

    private void classes(String packageName) {
        String folders = packageName.replace('.', '/');
        index.classesIn(packageName, place.space.loader()).filter(offers::wants).forEach(name -> {
            ClassHeader header = place.space.header(folders.isEmpty() ? name : folders + "/" + name);
            if (header != null && (header.is(Opcodes.ACC_PUBLIC) || folders.equals(place.packageName()))) {
                offers.name(name, packageName.isEmpty() ? "class" : packageName);
            }
        });
    }

    void variables(String before, boolean withMethods) {
        place.locals()
                .values()
                .forEach(it -> offers.variable(it.name(), Signatures.type(it.signature(), it.descriptor())));
        place.declared.variables().forEach(it -> offers.variable(it.name(), it.type()));
        CursorContext cursor =
                Optional.ofNullable(CursorContext.after(before, place)).orElseGet(() -> CursorContext.after("", place));
        if (cursor != null) {
            new MemberOffers(offers, cursor.scope()).addScope(withMethods);
        }
        for (Declarations.ConsoleMethod method :
                withMethods ? place.declared.methods() : List.<Declarations.ConsoleMethod>of()) {
            offerMethod(method.header());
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
                        .forEach(it -> offerMethod(it));
            }
        }
    }

    private void offerMethod(MethodNode method) {
        Signatures.Shape shape = Signatures.of(method);
        offers.method(
                method.name, shape.displayParameters() + ": " + shape.result().display());
    }

    void types() {
        if (!Character.isUpperCase(offers.prefix().charAt(0))) {
            index.packagesIn("", place.space.loader()).forEach(it -> offers.name(it, "package"));
            place.declared.types().keySet().forEach(it -> offers.name(it, "class"));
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
                .forEach(it -> classes(it));
    }
}
