package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.syntax.Ecj;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.source.SourceFile;
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.DefaultErrorHandlingPolicies;
import org.eclipse.jdt.internal.compiler.ICompilerRequestor;
import org.eclipse.jdt.internal.compiler.classfmt.ClassFileConstants;
import org.eclipse.jdt.internal.compiler.env.ICompilationUnit;
import org.eclipse.jdt.internal.compiler.impl.CompilerOptions;

/**
 * Compiles whole source files with the Eclipse compiler (ECJ), against the classes of a class loader in the running
 * program.
 */
public final class FileCompiler {
    private FileCompiler() {}

    /** The result of a compilation. The class files, keyed by internal name, are valid only if there are no errors. */
    public record Outcome(Map<String, byte[]> classes, List<String> errors) {}

    public static Outcome compile(List<SourceFile> files, ClassSpace space, int release, boolean namesParameters) {
        CompilerOptions options = Ecj.options();
        options.produceMethodParameters = namesParameters;
        long level = (long) (release + ClassFileConstants.MAJOR_VERSION_0) << 16;
        options.complianceLevel = level;
        options.sourceLevel = level;
        options.targetJDK = level;
        options.produceDebugAttributes =
                ClassFileConstants.ATTR_VARS | ClassFileConstants.ATTR_LINES | ClassFileConstants.ATTR_SOURCE;
        Outcome outcome = new Outcome(new LinkedHashMap<>(), new ArrayList<>());
        ICompilerRequestor requestor = result -> {
            Stream.ofNullable(result.getErrors())
                    .flatMap(Arrays::stream)
                    .forEach(it -> outcome.errors()
                            .add(new String(result.getFileName()) + ":" + it.getSourceLineNumber() + ": "
                                    + it.getMessage()));
            Arrays.stream(result.getClassFiles())
                    .forEach(it -> outcome.classes().put(new String(it.fileName()), it.getBytes()));
        };
        new org.eclipse.jdt.internal.compiler.Compiler(
                        new ClassEnvironment(space, new OpenedMembers()),
                        DefaultErrorHandlingPolicies.proceedWithAllProblems(),
                        options,
                        requestor,
                        Ecj.PROBLEMS)
                .compile(files.stream()
                        .map(it -> Ecj.unit(it.text(), new File(it.name()).getName()))
                        .toArray(ICompilationUnit[]::new));
        return outcome;
    }
}
