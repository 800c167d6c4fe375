package io.rtdebug.console.complete;

import io.rtdebug.console.eval.compile.BindingConverter;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.lookup.BlockScope;
import org.eclipse.jdt.internal.compiler.lookup.ClassScope;
import org.eclipse.jdt.internal.compiler.lookup.FieldBinding;
import org.eclipse.jdt.internal.compiler.lookup.MethodBinding;
import org.eclipse.jdt.internal.compiler.lookup.MethodScope;
import org.eclipse.jdt.internal.compiler.lookup.ReferenceBinding;
import org.eclipse.jdt.internal.compiler.lookup.Scope;
import org.eclipse.jdt.internal.compiler.lookup.SourceTypeBinding;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.jspecify.annotations.Nullable;

/**
 * Offers the fields, methods and member classes of a type as tab completions, given the type as the Eclipse compiler
 * (ECJ) represents it.
 */
final class MemberOffers {
    private final Offers offers;
    private final Scope scope;
    private final BindingConverter bindings =
            new BindingConverter(name -> name.replaceAll("\\$Hidden\\d+\\$(?=\\w)", ""));

    MemberOffers(Offers offers, Scope scope) {
        this.offers = offers;
        this.scope = scope;
    }

    /** Which members to offer. */
    record Filter(boolean instance, boolean statics, boolean fields, boolean jdkInternals) {
        /**
         * Returns whether only instance members or only static members are offered, as is the case after a dot. Without
         * a dot, both kinds may be offered.
         */
        boolean qualified() {
            return instance != statics;
        }
    }

    void add(TypeBinding type, Filter filter) {
        if (type.isArrayType() && filter.instance()) {
            offers.name("length", "int");
            offers.method("clone", "(): " + bindings.convert(type).display());
        }
        Set<ReferenceBinding> supertypes = new LinkedHashSet<>();
        if (type instanceof ReferenceBinding reference) {
            collect(reference, supertypes);
        }
        if (!type.isBaseType()) {
            supertypes.add(scope.getJavaLangObject());
        }
        Set<String> overridden = new HashSet<>();
        for (ReferenceBinding owner : supertypes) {
            boolean open = filter.jdkInternals() || !new String(owner.erasure().constantPoolName()).startsWith("java/");
            for (FieldBinding field : filter.fields() ? owner.availableFields() : new FieldBinding[0]) {
                // A record component is offered only as its accessor method and not also as a field, so that TAB has a
                // single completion for the name.
                boolean isComponent = owner.erasure().isRecord() && !field.isStatic() && filter.qualified();
                if ((open || field.isPublic())
                        && !isComponent
                        && (field.isStatic() ? filter.statics() : filter.instance())) {
                    offers.variable(new String(field.name), bindings.convert(field.type));
                }
            }
            for (MethodBinding method : owner.availableMethods()) {
                boolean inherited = !(method.isStatic() && owner.isInterface()) || owner.erasure() == type.erasure();
                if ((open || method.isPublic())
                        && inherited
                        && !method.isConstructor()
                        && (method.isStatic() ? filter.statics() : filter.instance())) {
                    add(method, overridden);
                }
            }
            if (filter.statics() && filter.fields()) {
                Arrays.stream(owner.memberTypes())
                        .filter(it -> open || (it.isPublic() && owner.erasure() == type.erasure()))
                        .forEach(it -> offers.name(new String(it.sourceName), "class"));
            }
        }
    }

    private void add(MethodBinding method, Set<String> overridden) {
        String name = new String(method.selector);
        if (offers.wants(name)) {
            String parameters = Arrays.stream(method.parameters)
                    .map(it -> bindings.convert(it).display())
                    .collect(Collectors.joining(", ", "(", ")"));
            if (overridden.add(name + parameters)) {
                String shown = method.isVarargs() ? parameters.replaceFirst("\\[]\\)$", "...)") : parameters;
                offers.method(
                        name, shown + ": " + bindings.convert(method.returnType).display());
            }
        }
    }

    private static void collect(@Nullable ReferenceBinding type, Set<ReferenceBinding> found) {
        if (type != null && type.isValidBinding() && !found.contains(type)) {
            if (!type.isTypeVariable() && !type.isWildcard() && !type.isIntersectionType18()) {
                found.add(type);
            }
            collect(type.superclass(), found);
            Stream.ofNullable(type.superInterfaces()).flatMap(Arrays::stream).forEach(it -> collect(it, found));
        }
    }

    /** Offers the variables that the input itself has declared, and the members of the enclosing classes. */
    void addScope(boolean withMethods) {
        boolean hasThis = true;
        for (Scope next = scope; next != null; next = next.parent) {
            if (next instanceof BlockScope block) {
                Arrays.stream(block.locals, 0, block.localIndex)
                        .forEach(it -> offers.variable(new String(it.name), bindings.convert(it.type)));
                hasThis &= !(block instanceof MethodScope method && method.isStatic);
            } else if (next instanceof ClassScope around) {
                SourceTypeBinding type = around.referenceContext.binding;
                Filter filter = new Filter(hasThis, true, true, false);
                if (withMethods) {
                    add(type, filter);
                } else {
                    Arrays.stream(type.fields())
                            .filter(it -> it.isStatic() || filter.instance())
                            .forEach(it -> offers.variable(new String(it.name), bindings.convert(it.type)));
                }
                hasThis &= !type.isStatic();
            }
        }
    }
}
