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
 * Gives each variable its declared type. javac drops the type arguments of a lambda's parameters and of captured
 * variables, so those come from the source, else from the method that declares them, else from the live value.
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
     * The declaration of a constant local, which only the source can tell from any other. It matters since a constant
     * converts and promotes differently, and is never captured.
     */
    @Nullable
    String constant(String name) {
        Variable variable = place.locals().get(name);
        LocalVariableNode outer = variable == null ? place.uncaptured(name) : null;
        String descriptor = variable != null ? variable.descriptor() : outer != null ? outer.desc : "";
        String source = place.source;
        // Without -g, javac gives a constant no value in its slot.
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

    /** The stand-in for a local that is in scope but has no value yet; null if the name means no such local. */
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
            // Resolving the source is slow, so its tokens are asked first.
            boolean mayBe = place.outline.mayDeclare(name, frame.line()) && place.uncaptured(name) == null;
            type = mayBe ? SourceTypes.at(place).declaredEarlier(name) : null;
        }
        return type == null
                ? null
                : place.declared
                        .blankLocals(frame)
                        .computeIfAbsent(name, key -> ConsoleVariable.blank(name, type, place.enclosure));
    }

    /** Without the source, a variable is known to be declared only if this very line gives it its first value. */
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

    /** A last resort, for input that does not compile with raw types. False if it changes nothing. */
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
