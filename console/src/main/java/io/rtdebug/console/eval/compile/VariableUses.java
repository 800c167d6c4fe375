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
 * Finds the uses of the wrapper's parameters, and turns those that must be live into uses of static fields, which the
 * linker joins to the real variables. So an assignment takes effect at once, even in a lambda, and needs no write-back.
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

    /** Where each assigned variable is first assigned. */
    Map<String, NameReference> assigned() {
        return assigned;
    }

    /** Null if the variable is not used. */
    @Nullable
    NameReference first(String name) {
        return uses.entrySet().stream()
                .filter(it -> name.equals(new String(it.getKey().name)))
                .flatMap(it -> it.getValue().stream())
                .findFirst()
                .orElse(null);
    }

    /** Makes the assigned variables live, and these too. */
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
