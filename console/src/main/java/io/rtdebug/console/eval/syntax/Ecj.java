package io.rtdebug.console.eval.syntax;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.Locale;
import org.eclipse.jdt.internal.compiler.IProblemFactory;
import org.eclipse.jdt.internal.compiler.classfmt.ClassFileConstants;
import org.eclipse.jdt.internal.compiler.env.ICompilationUnit;
import org.eclipse.jdt.internal.compiler.flow.FlowInfo;
import org.eclipse.jdt.internal.compiler.impl.CompilerOptions;
import org.eclipse.jdt.internal.compiler.impl.Constant;
import org.eclipse.jdt.internal.compiler.lookup.LookupEnvironment;
import org.eclipse.jdt.internal.compiler.lookup.ModuleBinding;
import org.eclipse.jdt.internal.compiler.lookup.ReferenceBinding;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.eclipse.jdt.internal.compiler.problem.DefaultProblemFactory;
import org.jspecify.annotations.Nullable;

/** The settings that every use of the Eclipse compiler (ECJ) shares. */
public final class Ecj {
    /** The factory for ECJ's error messages. It is shared because loading the messages is slow. */
    public static final IProblemFactory PROBLEMS = new DefaultProblemFactory(Locale.ENGLISH);

    static {
        // Initialise these classes in advance. The static initialiser of each creates an instance of a subclass, which
        // can deadlock with another thread that initialises the subclass first.
        try {
            for (Class<?> root : List.of(TypeBinding.class, ReferenceBinding.class, Constant.class, FlowInfo.class)) {
                MethodHandles.lookup().ensureInitialized(root);
            }
        } catch (IllegalAccessException impossible) {
            throw new IllegalStateException("these classes are public", impossible);
        }
    }

    static {
        SharedExceptions.dropTraces();
    }

    private static final boolean PREVIEW = isPreviewOn();

    private Ecj() {}

    private static boolean isPreviewOn() {
        try {
            String[] flags = (String[]) PrivateAccess.lookup()
                    .findStatic(
                            Class.forName("jdk.internal.misc.VM"),
                            "getRuntimeArguments",
                            MethodType.methodType(String[].class))
                    .invoke();
            return List.of(flags).contains("--enable-preview");
        } catch (Throwable otherJdk) {
            return false;
        }
    }

    /**
     * Returns compiler options without warnings. The language level is that of the running JDK, or the newest level
     * that ECJ supports if the JDK is newer than that.
     */
    public static CompilerOptions options() {
        CompilerOptions options = new CompilerOptions();
        long running = (long) (Runtime.version().feature() + ClassFileConstants.MAJOR_VERSION_0) << 16;
        long level = Math.min(running, ClassFileConstants.getLatestJDKLevel());
        options.complianceLevel = level;
        // The only preview feature of JDK 17 is pattern matching for switch, which ECJ supports only as in JDK 21.
        options.sourceLevel = PREVIEW && level < ClassFileConstants.JDK21 ? ClassFileConstants.JDK21 : level;
        // The only preview feature that ECJ supports is primitive patterns, which came with JDK 23.
        options.enablePreviewFeatures = PREVIEW && level >= ClassFileConstants.JDK23;
        options.targetJDK = level;
        // Local variable names make the JVM's NullPointerException messages name what was null.
        options.produceDebugAttributes = ClassFileConstants.ATTR_VARS;
        options.preserveAllLocalVariables = true;
        options.useStringConcatFactory = false;
        options.performMethodsFullRecovery = false;
        options.performStatementsRecovery = false;
        return options;
    }

    public static ICompilationUnit unit(String source) {
        return unit(source, "Console.java");
    }

    public static ICompilationUnit unit(String source, String fileName) {
        return new ICompilationUnit() {
            @Override
            public char[] getContents() {
                return source.toCharArray();
            }

            @Override
            public char @Nullable [] getMainTypeName() {
                return null;
            }

            @Override
            public char @Nullable [] @Nullable [] getPackageName() {
                return null;
            }

            @Override
            public char[] getFileName() {
                return fileName.toCharArray();
            }

            @Override
            public ModuleBinding module(LookupEnvironment environment) {
                return environment.UnNamedModule;
            }

            @Override
            public boolean ignoreOptionalProblems() {
                return true;
            }
        };
    }
}
