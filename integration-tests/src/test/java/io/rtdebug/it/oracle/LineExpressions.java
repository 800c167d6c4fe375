package io.rtdebug.it.oracle;

import com.sun.source.tree.BlockTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.LabeledStatementTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.SwitchTree;
import com.sun.source.tree.ThrowTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.tree.WhileLoopTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;

/**
 * Finds the expressions on real source lines, each with the type that javac gives it at that line. To get the type,
 * each expression is compiled as a <i>probe</i> declaration, {@code var x = (EXPR);}, just above its own statement in a
 * copy of the file.
 */
final class LineExpressions {
    private static final String PROBE = "oracle$";

    /** @param type the type as the console writes it; null if the type has no name, such as an intersection type */
    record Typed(String text, String type) {}

    private final List<Path> classPath;

    LineExpressions(List<Path> classPath) {
        this.classPath = classPath;
    }

    /**
     * Returns the typed expressions, keyed by {@code File.java:LINE}. A line is left out unless it begins with a
     * statement.
     *
     * @param files the source texts, keyed by path
     */
    Map<String, List<Typed>> at(Map<String, String> files, Set<String> locations) throws IOException {
        List<String> texts = new ArrayList<>();
        List<String> places = new ArrayList<>();
        Map<String, String> copies = new TreeMap<>();
        JavacTask parsing = task(files);
        for (CompilationUnitTree unit : parsing.parse()) {
            String path = unit.getSourceFile().toUri().getPath().substring(1);
            StringBuilder copy = new StringBuilder(files.get(path));
            SourcePositions positions = Trees.instance(parsing).getSourcePositions();
            for (StatementTree statement :
                    leadStatements(unit, positions).descendingMap().values()) {
                int start = (int) positions.getStartPosition(unit, statement);
                String place =
                        Path.of(path).getFileName() + ":" + unit.getLineMap().getLineNumber(start);
                for (ExpressionTree part :
                        locations.contains(place) ? expressions(statement) : List.<ExpressionTree>of()) {
                    String text = files.get(path).substring((int) positions.getStartPosition(unit, part), (int)
                            positions.getEndPosition(unit, part));
                    if (!text.contains("//")) {
                        texts.add(text.replaceAll("\\s*\\n\\s*", " "));
                        places.add(place);
                        boolean mayBeVoid =
                                statement instanceof ExpressionStatementTree whole && whole.getExpression() == part;
                        String name = PROBE + (texts.size() - 1);
                        copy.insert(
                                start,
                                mayBeVoid ? name + ": " + text + "; " : "{ var " + name + " = (" + text + "); } ");
                    }
                }
            }
            copies.put(path, copy.toString());
        }
        Map<String, List<Typed>> found = new TreeMap<>();
        types(copies)
                .forEach((index, type) -> found.computeIfAbsent(places.get(index), key -> new ArrayList<>())
                        .add(new Typed(texts.get(index), display(type))));
        return found;
    }

    /**
     * Returns the statements of all blocks and switch cases, keyed by line number. A statement is included only if it
     * is the first thing on its line, and is not a {@code this(...)} or {@code super(...)} call.
     */
    private static NavigableMap<Long, StatementTree> leadStatements(CompilationUnitTree unit, SourcePositions positions)
            throws IOException {
        CharSequence text = unit.getSourceFile().getCharContent(true);
        TreeMap<Long, StatementTree> byLine = new TreeMap<>();
        new TreeScanner<Void, Void>() {
            @Override
            public Void visitBlock(BlockTree block, Void unused) {
                block.getStatements().forEach(this::note);
                return super.visitBlock(block, null);
            }

            @Override
            public Void visitCase(CaseTree branch, Void unused) {
                Stream.ofNullable(branch.getStatements()).flatMap(List::stream).forEach(this::note);
                return super.visitCase(branch, null);
            }

            private void note(StatementTree statement) {
                int start = (int) positions.getStartPosition(unit, statement);
                long line = unit.getLineMap().getLineNumber(start);
                if (text.subSequence((int) unit.getLineMap().getStartPosition(line), start)
                                .toString()
                                .isBlank()
                        && !statement.toString().matches("(?s)(this|super)\\(.*")) {
                    byLine.put(line, statement);
                }
            }
        }.scan(unit, null);
        return byLine;
    }

    private static List<ExpressionTree> expressions(StatementTree statement) {
        Tree head =
                switch (statement.getKind()) {
                    case EXPRESSION_STATEMENT -> ((ExpressionStatementTree) statement).getExpression();
                    case RETURN -> ((ReturnTree) statement).getExpression();
                    case THROW -> ((ThrowTree) statement).getExpression();
                    case VARIABLE -> ((VariableTree) statement).getInitializer();
                    case IF -> ((IfTree) statement).getCondition();
                    case WHILE_LOOP -> ((WhileLoopTree) statement).getCondition();
                    case ENHANCED_FOR_LOOP -> ((EnhancedForLoopTree) statement).getExpression();
                    case SWITCH -> ((SwitchTree) statement).getExpression();
                    default -> null;
                };
        List<ExpressionTree> parts = new ArrayList<>();
        new TreeScanner<Void, Void>() {
            @Override
            public Void scan(Tree tree, Void unused) {
                if (tree == null
                        || tree.getKind().name().matches("LAMBDA_EXPRESSION|CLASS|.*_TYPE")
                        || tree.toString().matches("(\\w+\\.)?super")) {
                    return null;
                }
                if (tree instanceof ExpressionTree part
                        && !(tree instanceof LiteralTree)
                        && !(tree instanceof ParenthesizedTree)
                        && !tree.toString().startsWith("{")) {
                    parts.add(part);
                }
                if (tree instanceof MethodInvocationTree call) {
                    // The method's name is not an expression, although a field may have the same name.
                    scan(
                            call.getMethodSelect() instanceof MemberSelectTree member ? member.getExpression() : null,
                            null);
                    return scan(call.getArguments(), null);
                }
                return super.scan(tree, null);
            }
        }.scan(head, null);
        return parts;
    }

    /**
     * Returns the types of the probe declarations that javac accepts. The rejected expressions are names of classes and
     * methods, or need a target type.
     */
    private Map<Integer, TypeMirror> types(Map<String, String> copies) throws IOException {
        JavacTask task = task(copies);
        Iterable<? extends CompilationUnitTree> units = task.parse();
        task.analyze();
        Trees trees = Trees.instance(task);
        Map<Integer, TypeMirror> types = new TreeMap<>();
        for (CompilationUnitTree unit : units) {
            new TreePathScanner<Void, Void>() {
                @Override
                public Void visitVariable(VariableTree variable, Void unused) {
                    if (variable.getName().toString().startsWith(PROBE)) {
                        note(
                                variable.getName(),
                                trees.getElement(getCurrentPath()).asType());
                    }
                    return super.visitVariable(variable, null);
                }

                @Override
                public Void visitLabeledStatement(LabeledStatementTree labelled, Void unused) {
                    if (labelled.getLabel().toString().startsWith(PROBE)) {
                        Tree call = ((ExpressionStatementTree) labelled.getStatement()).getExpression();
                        note(labelled.getLabel(), trees.getTypeMirror(new TreePath(getCurrentPath(), call)));
                    }
                    return super.visitLabeledStatement(labelled, null);
                }

                private void note(CharSequence name, TypeMirror type) {
                    if (type != null && type.getKind() != TypeKind.ERROR) {
                        types.put(Integer.valueOf(name.toString().substring(PROBE.length())), type);
                    }
                }
            }.scan(unit, null);
        }
        return types;
    }

    /** Returns the type's name without packages, outer classes or annotations; null if the type has no name. */
    private static String display(TypeMirror type) {
        String text = type.toString().replaceAll("@[\\w.]+ ?", "");
        return text.matches(".*(&|<anonymous|capture#).*") ? null : simple(text);
    }

    static String simple(String type) {
        String flat =
                type.replaceAll("\\s", "").replace("?extends", "? extends ").replace("?super", "? super ");
        return flat.replaceAll("\\w+<[^<>]*>\\.", "")
                .replaceAll("(\\w+\\.)+", "")
                .replace("? extends Object", "?");
    }

    private JavacTask task(Map<String, String> files) {
        List<JavaFileObject> sources = files.entrySet().stream()
                .<JavaFileObject>map(file ->
                        new SimpleJavaFileObject(URI.create("text:///" + file.getKey()), JavaFileObject.Kind.SOURCE) {
                            @Override
                            public CharSequence getCharContent(boolean lenient) {
                                return file.getValue();
                            }
                        })
                .toList();
        String path = classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
        // The libraries' annotations are missing, and some probe declarations are invalid. With these options, javac
        // still works out the types of the other declarations.
        List<String> options = List.of("-proc:none", "-cp", path, "--should-stop=ifError=FLOW", "-Xmaxerrs", "1000000");
        return (JavacTask) javax.tools.ToolProvider.getSystemJavaCompiler()
                .getTask(null, null, problem -> {}, options, null, sources);
    }
}
