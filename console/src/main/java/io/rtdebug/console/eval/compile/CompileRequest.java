package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.EditedText;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * A unit (one declaration, statement or expression that the user typed) to compile, together with the adjustments made
 * after earlier attempts failed. The unit is compiled inside a stub, which is generated source for the frame's class
 * with no method bodies.
 */
final class CompileRequest {
    final Place place;
    final Unit unit;
    final EditedText text;
    final StubNest nest;
    final OpenedMembers openings;
    final List<String> extraImports = new ArrayList<>();
    /**
     * Variables that hold the values of subexpressions which have already been run. In the unit's text, each such
     * subexpression is replaced by its variable's name.
     */
    final List<ConsoleVariable> temporaries = new ArrayList<>();
    /** The existing methods that the unit declares again, each identified by its {@code Declarations.key}. */
    final Set<String> redeclared = new HashSet<>();

    final LocalTypes localTypes;
    Wrapping wrapping;
    /** Whether the stub must declare every member of the class, not just the members that the unit's text names. */
    boolean needsAllMembers;

    CompileRequest(Place place, Unit unit, Wrapping wrapping) {
        this(
                place,
                unit,
                wrapping,
                new StubNest(place, shadowed(place, unit)),
                new OpenedMembers(),
                new LocalTypes(place));
    }

    private CompileRequest(
            Place place, Unit unit, Wrapping wrapping, StubNest nest, OpenedMembers openings, LocalTypes localTypes) {
        this.place = place;
        this.unit = unit;
        this.wrapping = wrapping;
        this.nest = nest;
        this.openings = openings;
        this.localTypes = localTypes;
        text = new EditedText(unit.text());
        // A brace may start a class body, which may override or implement members that the text does not name.
        needsAllMembers = unit.text().contains("{");
        if (unit.kind() == Unit.Kind.TYPE) {
            makeLaterTypesStatic();
        }
    }

    // A unit may declare several types. The unit's Wrapping puts "static" before the first type, and this method
    // inserts it before the others.
    private void makeLaterTypesStatic() {
        List<Token> tokens = JavaLexer.tokens(unit.text());
        int depth = 0;
        for (int i = 0; i < tokens.size() - 1; i++) {
            depth += tokens.get(i).opens() ? 1 : tokens.get(i).closes() ? -1 : 0;
            if (depth == 0 && tokens.get(i).is("}", ";") && !tokens.get(i + 1).is(";")) {
                text.insert(tokens.get(i).end(), " static ");
            }
        }
    }

    private static Set<String> shadowed(Place place, Unit unit) {
        Set<String> names = new HashSet<>(place.declared.types().keySet());
        names.addAll(unit.kind() == Unit.Kind.TYPE ? unit.names() : List.of());
        return names;
    }

    /** Returns a request to compile one subexpression, which is taken from this unit's edited text. */
    CompileRequest part(String expression) {
        Unit part = new Unit(Unit.Kind.EXPRESSION, expression, List.of());
        CompileRequest request = new CompileRequest(place, part, Wrapping.OBJECT, nest, openings, localTypes);
        request.extraImports.addAll(extraImports);
        request.temporaries.addAll(temporaries);
        return request;
    }

    /**
     * Lets the generated source name every class that the given type mentions, even a class that is private or in
     * another package.
     */
    void open(JavaType type) {
        type.classNames().forEach(name -> {
            for (ClassHeader next = place.space.header(name); next != null; next = place.space.header(next.parent())) {
                if ((next.modifiers() & Opcodes.ACC_PUBLIC) == 0 && nest.member(next.name()) == null) {
                    openings.types.add(next.name());
                }
            }
        });
    }
}
