package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.source.SourceFile;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The variables in scope at a line as they are declared, found by resolving the real source around it. */
final class SourceTypes {
    private final List<Local> locals;

    /**
     * @param constant its declaration as Java, if it is a constant variable
     * @param isEarlierStatement whether a statement above the line declares it, in a block around the line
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

    /** Without the source, it goes by decompiled code, which has the same generic types where they can be inferred. */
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

    /** Null if the source has no such variable, or several that could be meant. */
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

    /** The type of the variable that an earlier statement has declared under a name; null if none has. */
    @Nullable
    JavaType declaredEarlier(String name) {
        return locals.stream()
                .filter(it -> it.name.equals(name) && it.isEarlierStatement)
                .map(Local::type)
                .reduce((outer, inner) -> inner)
                .orElse(null);
    }

    /** The declaration of the innermost variable of that name, if it is a constant. */
    @Nullable
    String constant(String name) {
        return locals.stream()
                .filter(it -> it.name.equals(name))
                .reduce((outer, inner) -> inner)
                .map(Local::constant)
                .orElse(null);
    }
}
