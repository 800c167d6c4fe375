package io.rtdebug.console.operation;

import io.rtdebug.console.complete.ClassIndex;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.compile.LiveTypes;
import io.rtdebug.console.eval.scope.Imports;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.parse.LocationParser;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.Sources;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Finds the class or the source file that the user means by a name. */
public final class ClassResolver {
    private final JavaOperations java;
    private final Classes classes;
    private final ClassIndex classIndex;
    private final Sources sources;

    public ClassResolver(JavaOperations java, Classes classes, ClassIndex classIndex, Sources sources) {
        this.java = java;
        this.classes = classes;
        this.classIndex = classIndex;
        this.sources = sources;
    }

    /** Returns the qualified names of the program's own classes, whether they are loaded or not. */
    public Stream<String> applicationClasses() {
        return classIndex.applicationClasses(java.place().space.loader()).filter(it -> !it.startsWith("io.rtdebug."));
    }

    /**
     * Finds the program's classes whose simple or qualified name is {@code className}, and returns the names of the
     * methods that they declare.
     */
    public Stream<String> methodNames(String className) {
        ClassSpace space = java.place().space;
        return applicationClasses()
                .filter(it -> it.equals(className) || Imports.simpleName(it).equals(className))
                .flatMap(it -> Stream.ofNullable(space.byQualifiedName(it)))
                .flatMap(header -> header.node().methods.stream())
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) == 0 && !it.name.startsWith("<"))
                .map(it -> it.name);
    }

    /** Finds a source file by its path, by the last part of its path, or by the name of its class. */
    public SourceFile sourceFile(String name) {
        Path path = Arguments.path(name, "a file's name");
        if (Files.isRegularFile(path)) {
            return Sources.read(path);
        }
        String dotted = name.replaceFirst("\\.(java|kt|scala|groovy)$", "").replaceAll("[/\\\\]", ".");
        for (String tail = dotted; ; tail = tail.substring(tail.indexOf('.') + 1)) {
            Class<?> type = find(tail);
            if (type != null) {
                return source(type);
            }
            if (!tail.contains(".")) {
                throw new Refusal("there is no file or class " + name + "; TAB lists the program's files");
            }
        }
    }

    /**
     * Resolves a class name as Java would at the selected frame's line. If the name is not in scope there, this method
     * looks for the program's only class of that name. Returns null if there is no such class.
     */
    public @Nullable Class<?> find(String name) {
        if (!LocationParser.isQualifiedName(name)) {
            return null;
        }
        ClassSpace space = java.place().space;
        try {
            return java.type("(" + name + ") null") instanceof JavaType.Named type ? space.load(type.name()) : null;
        } catch (Refusal | ClassNotFoundException | LinkageError notInScope) {
            return findAnywhere(name, space);
        }
    }

    private @Nullable Class<?> findAnywhere(String name, ClassSpace space) {
        Predicate<String> named = it -> ("." + it.replace('$', '.')).endsWith("." + name.replace('$', '.'));
        List<Class<?>> loaded = classes.loaded().stream()
                .filter(it -> it.getClassLoader() != null && named.test(it.getName()))
                .toList();
        List<String> names = Stream.concat(
                        loaded.stream().map(Class::getName),
                        classIndex.applicationClasses(space.loader()).filter(named))
                .distinct()
                .toList();
        if (names.size() > 1) {
            throw new Refusal(name + " could be "
                    + names.stream().sorted().limit(5).collect(Collectors.joining(" or ")) + "; write the whole name");
        }
        try {
            return !loaded.isEmpty()
                    ? loaded.get(0)
                    : names.isEmpty() ? null : space.load(names.get(0).replace('.', '/'));
        } catch (ClassNotFoundException | LinkageError unloadable) {
            return null;
        }
    }

    public Class<?> require(String name) {
        Class<?> type = find(name);
        if (type == null) {
            throw new Refusal("there is no class " + name + "; 'classes REGEX' lists those that are loaded");
        }
        return type;
    }

    /** Returns the class that the text names, or else evaluates the text and returns the class of its value. */
    public Class<?> classOrValue(String text) throws Thrown {
        boolean isVariable = java.place().isVisible(text.split("\\.", -1)[0], false);
        Class<?> type = isVariable ? null : find(text);
        if (type != null) {
            return type;
        }
        Object value = java.value(text);
        if (value == null) {
            throw new Refusal(text + " is null; name a class instead");
        }
        return value.getClass();
    }

    /** Returns the parsed class files of a class and its supertypes. Types that have no class file are left out. */
    List<ClassHeader> hierarchy(Class<?> type) {
        ClassSpace space = java.place().space;
        return space.hierarchy(
                new LiveTypes(space).of(type) instanceof JavaType.Named named ? named.name() : "java/lang/Object");
    }

    @Nullable
    SourceFile source(ClassHeader header, Class<?> subtype) {
        try {
            Class<?> type = Class.forName(header.name().replace('/', '.'), false, subtype.getClassLoader());
            return sources.of(type, header.withCode().sourceFile);
        } catch (ClassNotFoundException | LinkageError declaredAtTheConsole) {
            return null;
        }
    }

    SourceFile source(Class<?> type) {
        SourceFile file = hierarchy(type).stream()
                .limit(1)
                .flatMap(it -> Stream.ofNullable(source(it, type)))
                .findFirst()
                .orElse(null);
        return file != null ? file : sources.decompiled().require(type);
    }
}
