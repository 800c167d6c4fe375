package io.rtdebug.console.eval.compile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.ASTVisitor;
import org.eclipse.jdt.internal.compiler.ast.ASTNode;
import org.eclipse.jdt.internal.compiler.ast.MethodDeclaration;
import org.eclipse.jdt.internal.compiler.ast.NameReference;
import org.eclipse.jdt.internal.compiler.ast.QualifiedNameReference;
import org.eclipse.jdt.internal.compiler.ast.SingleNameReference;
import org.eclipse.jdt.internal.compiler.classfmt.ClassFileConstants;
import org.eclipse.jdt.internal.compiler.impl.Constant;
import org.eclipse.jdt.internal.compiler.lookup.Binding;
import org.eclipse.jdt.internal.compiler.lookup.BlockScope;
import org.eclipse.jdt.internal.compiler.lookup.FieldBinding;
import org.eclipse.jdt.internal.compiler.lookup.LocalVariableBinding;
import org.eclipse.jdt.internal.compiler.lookup.SourceTypeBinding;
import org.jspecify.annotations.Nullable;

/**
 * Finds where typed code uses the variables that are passed to it as parameters of the generated method around it. A
 * variable can then be made live: its uses are rebound to a static field, which the linker connects to the real
 * variable. So an assignment takes effect at once, even in a lambda, and nothing has to be written back afterwards.
 */
final class VariableUses extends ASTVisitor {
    private final MethodDeclaration wrapper;
    private final Map<LocalVariableBinding, List<NameReference>> uses = new LinkedHashMap<>();
    private final Map<String, NameReference> assigned = new LinkedHashMap<>();

    VariableUses(MethodDeclaration wrapper) {
        this.wrapper = wrapper;
        Stream.ofNullable(wrapper.arguments)
                .flatMap(Arrays::stream)
                .forEach(it -> uses.put(it.binding, new ArrayList<>()));
        wrapper.traverse(this, wrapper.scope.classScope());
    }

    @Override
    public boolean visit(SingleNameReference name, BlockScope scope) {
        if (note(name) && (name.bits & (ASTNode.IsStrictlyAssigned | ASTNode.IsCompoundAssigned)) != 0) {
            assigned.putIfAbsent(new String(name.token), name);
        }
        return true;
    }

    @Override
    public boolean visit(QualifiedNameReference name, BlockScope scope) {
        note(name);
        return true;
    }

    private boolean note(NameReference name) {
        List<NameReference> known = uses.get(name.binding);
        return known != null && known.add(name);
    }

    /** Returns the first assignment of each assigned variable, keyed by the variable's name. */
    Map<String, NameReference> assigned() {
        return assigned;
    }

    /** Returns the first use of the named variable, or null if the variable is not used. */
    @Nullable
    NameReference first(String name) {
        return uses.entrySet().stream()
                .filter(it -> name.equals(new String(it.getKey().name)))
                .flatMap(it -> it.getValue().stream())
                .findFirst()
                .orElse(null);
    }

    /** Makes live every variable that is assigned, and every variable whose name matches {@code always}. */
    void makeLive(Predicate<String> always) {
        SourceTypeBinding home = wrapper.scope.enclosingSourceType();
        uses.forEach((local, references) -> {
            String name = new String(local.name);
            if (always.test(name) || assigned.containsKey(name)) {
                FieldBinding field = new FieldBinding(
                        (CompiledUnit.LIVE_PREFIX + name).toCharArray(),
                        local.type,
                        ClassFileConstants.AccPublic | ClassFileConstants.AccStatic,
                        home,
                        Constant.NotAConstant);
                for (NameReference reference : references) {
                    reference.binding = field;
                    reference.actualReceiverType = home;
                    reference.bits &= ~(ASTNode.RestrictiveFlagMASK
                            | ASTNode.DepthMASK
                            | ASTNode.IsCapturedOuterLocal
                            | ASTNode.IsUsedInPatternGuard);
                    reference.bits |= Binding.FIELD;
                }
            }
        });
    }
}
