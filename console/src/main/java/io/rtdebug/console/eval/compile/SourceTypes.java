package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.source.SourceFile;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The declared types of the local variables in scope at a line, found by resolving the program's source around it. */
final class SourceTypes {
    private final List<Local> locals;

    /**
     * One local variable as the source declares it.
     *
     * @param constant the variable's declaration as Java text if it is a compile-time constant; otherwise null
     * @param isEarlierStatement whether the variable is declared by a statement above the frame's line, in a block that
     *     contains that line
     */
    record Local(
            String name,
            JavaType type,
            JavaType erasure,
            @Nullable String constant,
            boolean isEarlierStatement) {}

    private record Key(String source, int line) {}

    private SourceTypes(List<Local> locals) {
        this.locals = locals;
    }

    /**
     * Returns the variables at the frame's line. If the source is not available, decompiled code is used, which has the
     * same generic types wherever the decompiler can infer them.
     */
    static SourceTypes at(Place place) {
        if (place.frame == null || place.classes.isEmpty()) {
            return new SourceTypes(List.of());
        }
        SourceFile decompiled = place.source == null ? place.decompiled() : null;
        String source = decompiled != null ? decompiled.text() : place.source;
        int line = decompiled != null ? decompiled.lastRowOf(place.frame.line()) : place.frame.line();
        if (source == null || line < 1) {
            return new SourceTypes(List.of());
        }
        return place.classes
                .get(0)
                .derived(
                        new Key(source, line),
                        SourceTypes.class,
                        () -> new SourceTypes(new SourceResolver(place, source, line).locals()));
    }

    /**
     * Returns the variable's declared type. Returns null if the source has no such variable, or has several variables
     * with this name and erasure but different generic types.
     */
    @Nullable
    JavaType of(Variable variable) {
        JavaType erased = Signatures.type(null, variable.descriptor());
        List<JavaType> types = locals.stream()
                .filter(it -> it.name.equals(variable.name()) && it.erasure.equals(erased))
                .map(Local::type)
                .distinct()
                .toList();
        return types.size() == 1 ? types.get(0) : null;
    }

    /** Returns the type of the named variable if a statement above the frame's line declares it, and null otherwise. */
    @Nullable
    JavaType declaredEarlier(String name) {
        return locals.stream()
                .filter(it -> it.name.equals(name) && it.isEarlierStatement)
                .map(Local::type)
                .reduce((outer, inner) -> inner)
                .orElse(null);
    }

    /** Returns the declaration of the innermost variable of that name if it is a constant, and null otherwise. */
    @Nullable
    String constant(String name) {
        return locals.stream()
                .filter(it -> it.name.equals(name))
                .reduce((outer, inner) -> inner)
                .map(Local::constant)
                .orElse(null);
    }
}
