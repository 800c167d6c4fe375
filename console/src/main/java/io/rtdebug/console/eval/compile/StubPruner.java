package io.rtdebug.console.eval.compile;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.ast.AbstractMethodDeclaration;
import org.eclipse.jdt.internal.compiler.ast.TypeDeclaration;
import org.eclipse.jdt.internal.compiler.impl.BooleanConstant;
import org.eclipse.jdt.internal.compiler.impl.ByteConstant;
import org.eclipse.jdt.internal.compiler.impl.CharConstant;
import org.eclipse.jdt.internal.compiler.impl.Constant;
import org.eclipse.jdt.internal.compiler.impl.DoubleConstant;
import org.eclipse.jdt.internal.compiler.impl.FloatConstant;
import org.eclipse.jdt.internal.compiler.impl.IntConstant;
import org.eclipse.jdt.internal.compiler.impl.LongConstant;
import org.eclipse.jdt.internal.compiler.impl.ShortConstant;
import org.eclipse.jdt.internal.compiler.impl.StringConstant;
import org.eclipse.jdt.internal.compiler.lookup.FieldBinding;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;

/**
 * Removes the stub's declarations from the compiler's syntax tree but keeps their bindings, so that only the user's
 * input is compiled. The stub is the generated source of the frame's class, without method bodies, that surrounds the
 * input.
 */
final class StubPruner {
    private final StubNest nest;
    private final StubWriter stub;
    private final int inputStart;

    StubPruner(StubNest nest, StubWriter stub, int inputStart) {
        this.nest = nest;
        this.stub = stub;
        this.inputStart = inputStart;
    }

    /**
     * Removes the stub's fields and methods, and the member classes that do not enclose the input.
     *
     * @param verifies whether the input declares a member class, for which the compiler must check overrides and create
     *     bridge methods
     */
    void prune(EcjSession session, boolean verifies) {
        Map<TypeDeclaration, StubNest.Member> stubs = new LinkedHashMap<>();
        Map<String, StubNest.Member> byName =
                nest.members().stream().collect(Collectors.toMap(StubNest.Member::stubName, it -> it));
        for (TypeDeclaration type : session.types()) {
            StubNest.Member member =
                    type.binding == null ? null : byName.get(new String(type.binding.constantPoolName()));
            if (member != null) {
                stubs.put(type, member);
                // Set the nest host here, because ECJ would do so only while resolving the class. With a nest host,
                // private members need no synthetic accessor methods.
                if (member != nest.top()) {
                    type.binding.setNestHost(session.unit.types[0].binding);
                }
                if (StubWriter.isConstantBody(member)) {
                    type.binding.setSuperClass(type.binding.enclosingType());
                }
            }
        }
        session.unit.scope.faultInTypes();
        if (verifies) {
            session.verifyMethods();
        }
        // ECJ's flow analysis gives each variable an index, fields first and then locals. ECJ counts the fields from
        // their declarations, which are about to be removed, so set the count here.
        int fieldCount = stubs.keySet().stream()
                .mapToInt(it -> it.binding.fields().length)
                .sum();
        stubs.forEach((type, member) -> {
            type.maxFieldCount = fieldCount;
            for (FieldBinding field : type.binding.fields()) {
                field.setConstant(constant(stub.written(member), new String(field.name)));
            }
            type.fields = null;
            type.methods = Stream.ofNullable(type.methods)
                    .flatMap(Arrays::stream)
                    .filter(it -> it.sourceStart >= inputStart && !it.isClinit())
                    .toArray(AbstractMethodDeclaration[]::new);

            type.memberTypes = Stream.ofNullable(type.memberTypes)
                    .flatMap(Arrays::stream)
                    .filter(it -> it.sourceStart >= inputStart
                            || (stubs.containsKey(it) && nest.home().isWithin(Objects.requireNonNull(stubs.get(it)))))
                    .toArray(TypeDeclaration[]::new);
        });
    }

    private static Constant constant(ClassNode owner, String name) {
        FieldNode field = owner.fields.stream()
                .filter(it -> it.name.equals(name))
                .findFirst()
                .orElse(null);
        if (field == null || field.value == null || (field.access & Opcodes.ACC_FINAL) == 0) {
            return Constant.NotAConstant;
        }
        if (!(field.value instanceof Number number)) {
            return StringConstant.fromValue((String) field.value);
        }
        return switch (field.desc) {
            case "Z" -> BooleanConstant.fromValue(number.intValue() != 0);
            case "C" -> CharConstant.fromValue((char) number.intValue());
            case "B" -> ByteConstant.fromValue(number.byteValue());
            case "S" -> ShortConstant.fromValue(number.shortValue());
            case "J" -> LongConstant.fromValue(number.longValue());
            case "F" -> FloatConstant.fromValue(number.floatValue());
            case "D" -> DoubleConstant.fromValue(number.doubleValue());
            default -> IntConstant.fromValue(number.intValue());
        };
    }
}
