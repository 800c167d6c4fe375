package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.EnclosingMethods;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.LocalVariableNode;

/**
 * Finds the declared generic type of each local variable of a stack frame. javac does not record the type arguments of
 * a lambda's parameters or of captured variables. This class takes those type arguments from the source, or else from
 * the method that declares the variable, or else guesses them from the variable's current value.
 */
final class LocalTypes {
    private final Place place;
    private final Map<String, JavaType> known = new HashMap<>();
    private final Set<Variable> stillRaw = new LinkedHashSet<>();

    LocalTypes(Place place) {
        this.place = place;
    }

    JavaType of(Variable variable) {
        return known.computeIfAbsent(variable.name(), name -> find(variable));
    }

    private JavaType find(Variable variable) {
        JavaType erased = Signatures.type(variable.signature(), variable.descriptor());
        Frame frame = Objects.requireNonNull(place.frame);
        List<EnclosingMethods.Link> links = place.enclosure.links();
        boolean inLambda = !links.isEmpty() && links.get(0).isLambda();
        boolean mayBeDropped =
                inLambda || !frame.hasVariableNames() || !frame.variables().contains(variable);
        boolean mayBeGeneric = erased.classNames().anyMatch(this::isGeneric)
                || (!(erased instanceof JavaType.Primitive)
                        && !place.enclosure.typeVariables().isEmpty());
        if (variable.signature() != null || !mayBeDropped || !mayBeGeneric) {
            return erased;
        }
        JavaType declared = SourceTypes.at(place).of(variable);
        if (declared == null) {
            declared = fromDeclaringMethod(variable, links);
        }
        if (declared == null) {
            stillRaw.add(variable);
        }
        return declared == null ? erased : declared;
    }

    /**
     * Returns the Java declaration of the named local if it is a compile-time constant, and null otherwise. Only the
     * source shows whether a local is a constant. The distinction matters because a constant has different conversion
     * and promotion rules, and is never captured.
     */
    @Nullable
    String constant(String name) {
        Variable variable = place.locals().get(name);
        LocalVariableNode outer = variable == null ? place.uncaptured(name) : null;
        String descriptor = variable != null ? variable.descriptor() : outer != null ? outer.desc : "";
        String source = place.source;
        // Without -g, javac stores no value in a constant's slot, so the constant may not be among the locals.
        boolean isUnlisted = descriptor.isEmpty()
                && place.outline != null
                && place.frame != null
                && place.outline.mayDeclare(name, place.frame.line());
        boolean mayBe = source != null
                && (isUnlisted || descriptor.length() == 1 || descriptor.equals("Ljava/lang/String;"))
                && Pattern.compile("final\\s[^;(){}]*?\\b" + Pattern.quote(name) + "\\s*=")
                        .matcher(source)
                        .find();
        return mayBe && (!isUnlisted || SourceTypes.at(place).declaredEarlier(name) != null)
                ? SourceTypes.at(place).constant(name)
                : null;
    }

    /**
     * Returns the console variable that stands in for a local which is in scope but has not been assigned yet. Returns
     * null if the name does not refer to such a local.
     */
    @Nullable
    ConsoleVariable blank(String name) {
        Frame frame = place.frame;
        if (frame == null
                || !frame.hasVariableNames()
                || place.enclosure.links().isEmpty()) {
            return null;
        }
        JavaType type;
        if (place.outline == null) {
            type = assignedByLine(
                    place.enclosure.links().get(0).locals().filter(it -> it.name.equals(name)), frame.line());
        } else {
            // Resolving the source is slow, so first check whether the source's tokens could declare this name.
            boolean mayBe = place.outline.mayDeclare(name, frame.line()) && place.uncaptured(name) == null;
            type = mayBe ? SourceTypes.at(place).declaredEarlier(name) : null;
        }
        return type == null
                ? null
                : place.declared
                        .blankLocals(frame)
                        .computeIfAbsent(name, key -> ConsoleVariable.blank(name, type, place.enclosure));
    }

    /**
     * Returns the type of the variable in {@code listed} that gets its first value on the given line, or null if there
     * is none. Without the source, only such a variable is known to be declared although it has no value yet.
     */
    private static @Nullable JavaType assignedByLine(Stream<LocalVariableNode> listed, int line) {
        return listed.filter(it -> EnclosingMethods.lineBefore(it.start) == line)
                .map(it -> Signatures.type(it.signature, it.desc))
                .findFirst()
                .orElse(null);
    }

    private boolean isGeneric(String name) {
        ClassHeader header = place.space.header(name);
        return header != null && !Signatures.of(header.node()).variables().isEmpty();
    }

    private static @Nullable JavaType fromDeclaringMethod(Variable variable, List<EnclosingMethods.Link> links) {
        for (EnclosingMethods.Link link : links.subList(Math.min(1, links.size()), links.size())) {
            List<String> signatures = link.locals()
                    .filter(it -> it.name.equals(variable.name())
                            && it.desc.equals(variable.descriptor())
                            && it.signature != null)
                    .map(it -> it.signature)
                    .distinct()
                    .toList();
            if (signatures.size() == 1) {
                return Signatures.type(signatures.get(0), variable.descriptor());
            }
        }
        return null;
    }

    /**
     * Guesses type arguments from the current values of the variables whose types are still raw. This is a last resort
     * for input that does not compile with raw types. Returns false if no type changed.
     */
    boolean guessFromValues() {
        boolean changed = false;
        for (Variable variable : stillRaw) {
            JavaType erased = Signatures.type(null, variable.descriptor());
            JavaType guess =
                    variable.isAvailable() ? new LiveTypes(place.space).refine(erased, variable.value()) : erased;
            changed |= !guess.equals(known.put(variable.name(), guess));
        }
        return changed;
    }
}
