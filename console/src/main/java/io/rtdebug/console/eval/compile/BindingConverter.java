package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.types.JavaType;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.ast.Wildcard;
import org.eclipse.jdt.internal.compiler.lookup.ArrayBinding;
import org.eclipse.jdt.internal.compiler.lookup.CaptureBinding;
import org.eclipse.jdt.internal.compiler.lookup.IntersectionTypeBinding18;
import org.eclipse.jdt.internal.compiler.lookup.ParameterizedTypeBinding;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.eclipse.jdt.internal.compiler.lookup.TypeIds;
import org.eclipse.jdt.internal.compiler.lookup.TypeVariableBinding;
import org.eclipse.jdt.internal.compiler.lookup.WildcardBinding;
import org.jspecify.annotations.Nullable;

/** Converts the type bindings of the Eclipse compiler (ECJ) to {@link JavaType}s, which outlive the compilation. */
public final class BindingConverter {
    private final UnaryOperator<String> names;
    private final Set<TypeBinding> open = Collections.newSetFromMap(new IdentityHashMap<>());

    /**
     * Creates a converter.
     *
     * @param names maps the internal name that the compiler uses for a class to the name that the result should have
     */
    public BindingConverter(UnaryOperator<String> names) {
        this.names = names;
    }

    public JavaType convert(@Nullable TypeBinding type) {
        // The bound of a captured wildcard may refer to the capture itself, so a type that is already being converted
        // becomes Object.
        if (type == null || type == TypeBinding.NULL || !type.isValidBinding() || !open.add(type)) {
            return JavaType.OBJECT;
        }
        try {
            return convertOnce(type);
        } finally {
            open.remove(type);
        }
    }

    private JavaType convertOnce(TypeBinding type) {
        if (type.isBaseType()) {
            return new JavaType.Primitive(type.signature()[0]);
        }
        if (type instanceof ArrayBinding array) {
            return new JavaType.ArrayOf(convert(array.elementsType()));
        }
        if (type instanceof CaptureBinding capture) {
            return convert(capture.firstBound);
        }
        if (type instanceof TypeVariableBinding variable) {
            return new JavaType.TypeVariable(new String(variable.sourceName));
        }
        if (type instanceof IntersectionTypeBinding18 intersection) {
            return convert(Arrays.stream(intersection.intersectingTypes)
                    .filter(it -> it.id != TypeIds.T_JavaLangObject && it.id != TypeIds.T_JavaIoSerializable)
                    .findFirst()
                    .orElse(null));
        }
        if (type instanceof WildcardBinding wildcard) {
            return convert(wildcard.boundKind == Wildcard.EXTENDS ? wildcard.bound : null);
        }
        String name = names.apply(binaryName(type.erasure()));
        if (!(type instanceof ParameterizedTypeBinding generic) || type.isRawType()) {
            return JavaType.named(name);
        }
        List<JavaType> arguments = Stream.ofNullable(generic.arguments)
                .flatMap(Arrays::stream)
                .map(this::argument)
                .toList();
        boolean outerMatters = !generic.isStatic()
                && !type.erasure().isLocalType()
                && generic.enclosingType() != null
                && generic.enclosingType().isParameterizedType();
        return new JavaType.Named(
                name,
                arguments,
                outerMatters && convert(generic.enclosingType()) instanceof JavaType.Named outer ? outer : null);
    }

    // Falls back on the source name, because a local class has no binary name until code is generated for it.
    private static String binaryName(TypeBinding erased) {
        char[] name = erased.constantPoolName();
        return new String(name != null ? name : erased.sourceName());
    }

    private JavaType argument(TypeBinding type) {
        TypeBinding uncaptured =
                type instanceof CaptureBinding capture && capture.wildcard != null ? capture.wildcard : type;
        if (uncaptured instanceof WildcardBinding wildcard && wildcard.otherBounds == null) {
            return new JavaType.Wildcard(
                    wildcard.boundKind == Wildcard.UNBOUND ? null : convert(wildcard.bound),
                    wildcard.boundKind != Wildcard.SUPER);
        }
        boolean inexact = uncaptured instanceof WildcardBinding
                || uncaptured instanceof IntersectionTypeBinding18
                || uncaptured instanceof CaptureBinding;
        return inexact ? new JavaType.Wildcard(convert(uncaptured), true) : convert(uncaptured);
    }
}
