package io.rtdebug.console.command;

import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.eval.compile.LiveTypes;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.LocationParser;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.source.SourceFile;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the class that a command's argument names. */
final class ClassNames {
    private final Context context;

    ClassNames(Context context) {
        this.context = context;
    }

    /** As Java would at this line; failing that, the program's one class of that simple name. Null if there is none. */
    @Nullable
    Class<?> find(String name) {
        if (!LocationParser.isQualifiedName(name)) {
            return null;
        }
        ClassSpace space = context.evaluator.place(context.frame()).space;
        try {
            return context.evaluator.type("(" + name + ") null", context.frame()) instanceof JavaType.Named type
                    ? space.load(type.name())
                    : null;
        } catch (Refusal | ClassNotFoundException | LinkageError notInScope) {
            return anywhere(name, space);
        }
    }

    private @Nullable Class<?> anywhere(String name, ClassSpace space) {
        Predicate<String> named = it -> ("." + it.replace('$', '.')).endsWith("." + name.replace('$', '.'));
        List<Class<?>> loaded = context.debuggee.classes().loaded().stream()
                .filter(it -> it.getClassLoader() != null && named.test(it.getName()))
                .toList();
        List<String> names = Stream.concat(
                        loaded.stream().map(Class::getName),
                        context.classIndex.applicationClasses(space.loader()).filter(named))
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

    Class<?> require(String name) {
        Class<?> type = find(name);
        if (type == null) {
            throw new Refusal("there is no class " + name + "; 'classes REGEX' lists those that are loaded");
        }
        return type;
    }

    /** A class by name, or else the class of an expression's value. */
    Class<?> classOrValue(String text) throws Thrown {
        boolean isVariable = context.evaluator.place(context.frame()).isVisible(text.split("\\.", -1)[0], false);
        Class<?> type = isVariable ? null : find(text);
        if (type != null) {
            return type;
        }
        Object value = context.evaluator.value(text, context.frame());
        if (value == null) {
            throw new Refusal(text + " is null; name a class instead");
        }
        return value.getClass();
    }

    /** A class and its supertypes, as far as they have class files. */
    List<ClassHeader> hierarchy(Class<?> type) {
        ClassSpace space = context.evaluator.place(context.frame()).space;
        return space.hierarchy(
                new LiveTypes(space).of(type) instanceof JavaType.Named named ? named.name() : "java/lang/Object");
    }

    @Nullable
    SourceFile source(ClassHeader header, Class<?> subtype) {
        try {
            Class<?> type = Class.forName(header.name().replace('/', '.'), false, subtype.getClassLoader());
            return context.sources.of(type, header.withCode().sourceFile);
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
        if (file == null) {
            throw new Refusal(SourceView.notFound(type));
        }
        return file;
    }
}
