package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.syntax.Ecj;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.jdt.internal.compiler.ClassFile;
import org.eclipse.jdt.internal.compiler.CompilationResult;
import org.eclipse.jdt.internal.compiler.ast.CompilationUnitDeclaration;
import org.eclipse.jdt.internal.compiler.ast.TypeDeclaration;
import org.eclipse.jdt.internal.compiler.classfmt.ClassFileConstants;
import org.eclipse.jdt.internal.compiler.env.AccessRestriction;
import org.eclipse.jdt.internal.compiler.env.IBinaryType;
import org.eclipse.jdt.internal.compiler.env.ICompilationUnit;
import org.eclipse.jdt.internal.compiler.env.INameEnvironment;
import org.eclipse.jdt.internal.compiler.env.ISourceType;
import org.eclipse.jdt.internal.compiler.impl.ITypeRequestor;
import org.eclipse.jdt.internal.compiler.lookup.LookupEnvironment;
import org.eclipse.jdt.internal.compiler.lookup.PackageBinding;
import org.eclipse.jdt.internal.compiler.parser.Parser;
import org.eclipse.jdt.internal.compiler.problem.ProblemReporter;

/**
 * Takes one source file through the phases of the Eclipse compiler (ECJ) one at a time, so that the syntax tree can be
 * changed between phases.
 */
final class EcjSession implements ITypeRequestor {
    final CompilationUnitDeclaration unit;
    private final LookupEnvironment environment;

    /**
     * Parses the source, and creates the bindings of its classes and members.
     *
     * @param inner the names of the classes that have an enclosing instance. This constructor marks them as not static,
     *     because source code cannot declare a member class of an interface that is not static.
     */
    EcjSession(String source, ProblemReporter problems, INameEnvironment classes, Set<String> inner) {
        environment = new LookupEnvironment(this, problems.options, problems, classes);
        ICompilationUnit text = Ecj.unit(source);
        unit = new Parser(problems, true)
                .parse(text, new CompilationResult(text, 0, 1, problems.options.maxProblemsPerUnit));
        environment.buildTypeBindings(unit, null);
        for (TypeDeclaration type : types()) {
            if (type.binding != null && inner.contains(new String(type.binding.constantPoolName()))) {
                type.binding.modifiers &= ~ClassFileConstants.AccStatic;
            }
        }
        environment.completeTypeBindings();
        environment.unitBeingCompleted = unit;
    }

    /** Returns every class of the file except local classes, with outer classes before their member classes. */
    List<TypeDeclaration> types() {
        List<TypeDeclaration> types = new ArrayList<>(unit.types == null ? List.of() : List.of(unit.types));
        for (int i = 0; i < types.size(); i++) {
            types.addAll(types.get(i).memberTypes == null ? List.of() : List.of(types.get(i).memberTypes));
        }
        return types;
    }

    void verifyMethods() {
        unit.scope.verifyMethods(environment.methodVerifier());
    }

    void analyseFlow() {
        // ECJ needs a non-null array of methods to resolve an enum, but its flow analysis cannot take an empty array,
        // so replace each empty array with null now.
        types().stream()
                .filter(it -> it.methods != null && it.methods.length == 0)
                .forEach(it -> it.methods = null);
        unit.analyseCode();
    }

    /** Generates the class files, and returns them keyed by internal name. */
    Map<String, byte[]> generate() {
        unit.generateCode();
        Map<String, byte[]> classes = new LinkedHashMap<>();
        for (ClassFile file : unit.compilationResult.getClassFiles()) {
            classes.put(new String(file.fileName()), file.getBytes());
        }
        return classes;
    }

    @Override
    public void accept(IBinaryType type, PackageBinding inPackage, AccessRestriction restriction) {
        environment.createBinaryTypeFrom(type, inPackage, restriction);
    }

    @Override
    public void accept(ICompilationUnit source, AccessRestriction restriction) {
        throw new IllegalStateException("the environment has class files only");
    }

    @Override
    public void accept(ISourceType[] sources, PackageBinding inPackage, AccessRestriction restriction) {
        throw new IllegalStateException("the environment has class files only");
    }
}
