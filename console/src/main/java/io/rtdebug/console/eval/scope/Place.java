package io.rtdebug.console.eval.scope;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.HeaderCache;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.reload.SourceFrame;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.SourceOutline;
import io.rtdebug.console.source.Sources;
import io.rtdebug.console.source.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Everything that gives names their meaning at the line where a stack frame is stopped: the locals, the enclosing
 * classes and methods, the imports, and what has been declared at the console. An instance is made for one piece of
 * Java that the user types, and is used on one thread.
 */
public final class Place {
    public final @Nullable Frame frame;
    public final Declarations declared;
    public final ClassSpace space;
    /**
     * The frame's class, followed by its enclosing classes. Empty if there is no frame, or if the name of the top-level
     * class is not valid in Java source.
     */
    public final List<ClassHeader> classes = new ArrayList<>();

    public final EnclosingMethods enclosure;
    public final @Nullable String source;
    public final @Nullable SourceOutline outline;
    public final List<String> imports;
    private final HeaderCache headers;
    private final Sources sources;
    private final Map<String, Variable> locals = new LinkedHashMap<>();

    private record ImportsKey(@Nullable String source) {}

    public Place(@Nullable Frame actual, Declarations declared, HeaderCache headers, Sources sources) {
        frame = actual == null ? null : SourceFrame.of(actual);
        this.headers = headers;
        this.sources = sources;
        this.declared = declared;
        space = new ClassSpace(
                headers,
                declared.classes(),
                frame == null ? null : frame.declaringClass().getClassLoader());
        ClassHeader own = frame == null ? null : space.header(Type.getInternalName(frame.declaringClass()));
        for (ClassHeader next = own; next != null && !classes.contains(next); next = space.header(next.parent())) {
            classes.add(next);
        }
        if (own != null
                && !Arrays.stream(classes.get(classes.size() - 1).name().split("/"))
                        .allMatch(Token::isIdentifier)) {
            classes.clear();
        }
        enclosure = frame == null
                ? new EnclosingMethods(null, null, null, space)
                : new EnclosingMethods(own, frame.methodName(), frame.methodDescriptor(), space);
        SourceFile file = frame == null ? null : sources.of(frame.declaringClass(), frame.fileName());
        boolean isJava = frame != null && String.valueOf(frame.fileName()).endsWith(".java");
        source = file != null && isJava ? file.text() : null;
        outline = file != null && isJava ? file.outline() : null;
        Supplier<String[]> ofFile = () -> Stream.concat(
                        Stream.of("module java.base").filter(it -> isCompactSource()),
                        Imports.ofFile(own, outline).stream())
                .toArray(String[]::new);
        List<String> known = new ArrayList<>(
                List.of(own == null ? ofFile.get() : own.derived(new ImportsKey(source), String[].class, ofFile)));
        if (source == null && frame != null) {
            known.addAll(Imports.nearest(enclosure, frame.line()));
        }
        imports = Imports.merge(known, declared);
        if (frame != null) {
            Captures.locals(frame, space).forEach(it -> locals.put(it.name(), it));
        }
    }

    // Returns whether the frame is in a compact source file, whose class is declared implicitly. The class file does
    // not record this, so the source is searched for a declaration of the class.
    private boolean isCompactSource() {
        String top = classes.isEmpty() ? "/" : classes.get(classes.size() - 1).name();
        return source != null
                && !top.contains("/")
                && !Pattern.compile("(class|enum|record|interface)\\s+" + Pattern.quote(top) + "\\b")
                        .matcher(source)
                        .find();
    }

    /** Returns the decompiled source of the frame's class, or null if decompiling has failed or is taking too long. */
    public @Nullable SourceFile decompiled() {
        return frame == null ? null : sources.decompiled().awaitBriefly(frame.declaringClass());
    }

    /** Returns a place for the same frame that has different console declarations. */
    public Place with(Declarations other) {
        return new Place(frame, other, headers, sources);
    }

    public Map<String, Variable> locals() {
        return locals;
    }

    /**
     * Returns the local of an enclosing method that the name refers to here, if the frame's lambda or local class did
     * not capture that local. Returns null otherwise.
     */
    public @Nullable LocalVariableNode uncaptured(String name) {
        List<EnclosingMethods.Link> links = enclosure.links();
        for (int level = 1; level < links.size() && !locals.containsKey(name); level++) {
            EnclosingMethods.Link inner = links.get(level - 1);
            if (!inner.isLambda()
                    && Captures.fieldsInScope(inner.owner(), space).contains(name)) {
                return null;
            }
            Optional<LocalVariableNode> local = enclosure
                    .localsAround(level)
                    .filter(it -> it.name.equals(name))
                    .findFirst();
            if (local.isPresent()) {
                return local.get();
            }
        }
        return null;
    }

    /**
     * Returns the local class that a simple name refers to here, or null if that is not known. If several local classes
     * have that name, returns the last one that is declared at or before the frame's line.
     */
    public @Nullable ClassHeader localClass(String simpleName) {
        int line = frame == null || frame.line() < 0 ? Integer.MAX_VALUE : frame.line();
        for (ClassHeader around : classes) {
            List<ClassHeader> named = around.node().innerClasses.stream()
                    .filter(it -> it.outerName == null && simpleName.equals(it.innerName))
                    .flatMap(it -> Stream.ofNullable(space.header(it.name)))
                    .filter(it -> classes.contains(it) || (enclosure.declares(it) && it.firstLine() <= line))
                    .sorted(Comparator.comparingInt(ClassHeader::firstLine).reversed())
                    .toList();
            if (!named.isEmpty()) {
                return named.size() > 1
                                && named.get(0).firstLine() == named.get(1).firstLine()
                        ? null
                        : named.get(0);
            }
        }
        return null;
    }

    /** Returns whether code that the user types can use {@code this} in this frame. */
    public boolean hasThis() {
        return frame != null && frame.self() != null && !classes.isEmpty();
    }

    /** Returns the return type of the frame's method. For a lambda, the type is erased. */
    public JavaType returnType() {
        Frame known = Objects.requireNonNull(frame);
        String descriptor = known.methodDescriptor();
        MethodNode method = classes.isEmpty() ? null : classes.get(0).method(known.methodName(), descriptor);
        return method != null
                ? Signatures.of(method).result()
                : Signatures.type(null, Type.getReturnType(descriptor).getDescriptor());
    }

    /** Returns the name of the package that the user's input is compiled in, with slashes in place of dots. */
    public String packageName() {
        return classes.isEmpty()
                ? declared.packageName().replace('.', '/')
                : classes.get(0).packageName();
    }

    /**
     * Returns whether a name is in scope: as a method if {@code asMethod} is true, and otherwise as a variable or
     * field.
     */
    public boolean isVisible(String name, boolean asMethod) {
        if (asMethod
                ? declared.methods().stream().anyMatch(it -> it.header().name.equals(name))
                : locals.containsKey(name) || declared.variable(name) != null) {
            return true;
        }
        for (ClassHeader around : classes) {
            for (ClassHeader owner : space.hierarchy(around.name())) {
                IntPredicate inherited = access -> owner == around || (access & Opcodes.ACC_PRIVATE) == 0;
                if (asMethod
                        ? owner.node().methods.stream()
                                .anyMatch(it -> it.name.equals(name) && inherited.test(it.access))
                        : owner.node().fields.stream()
                                .anyMatch(it -> it.name.equals(name) && inherited.test(it.access))) {
                    return true;
                }
            }
        }
        return imports.stream().anyMatch(it -> it.startsWith("static ") && it.endsWith("." + name));
    }
}
