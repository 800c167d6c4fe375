package io.rtdebug.console.command;

import io.rtdebug.console.eval.scope.Imports;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.Completions;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/** Completes a LOCATION, and the condition after it. */
final class LocationCompleter implements Completer {
    private final Context context;

    LocationCompleter(Context context) {
        this.context = context;
    }

    @Override
    public Completions complete(String text) {
        Matcher java = Pattern.compile("(?s)(.*(?:^if |\\sif |\\{))([^}]*)").matcher(text);
        if (java.matches()) {
            return context.completeJava(java.group(2)).shift(java.end(1));
        }
        if (text.contains(" ")) {
            return Completions.ofWords(text, List.of("if"));
        }
        return Completions.ofWords(
                text, Stream.concat(files().map(it -> it + ":"), members(text)).toList());
    }

    /** The names of the program's source files. */
    Stream<String> files() {
        return classes().map(it -> Imports.simpleName(it) + ".java");
    }

    Stream<String> classes() {
        return context.classIndex
                .applicationClasses(
                        context.evaluator.place(context.frame()).space.loader())
                .filter(it -> !it.startsWith("io.rtdebug."));
    }

    /** Classes, by simple name or by qualified if the text is; and after a class's name and a dot, its methods. */
    Stream<String> members(String text) {
        String owner = text.substring(0, Math.max(text.lastIndexOf('.'), 0));
        ClassSpace space = context.evaluator.place(context.frame()).space;
        Stream<String> methods = classes()
                .filter(it -> it.equals(owner) || Imports.simpleName(it).equals(owner))
                .flatMap(it -> Stream.ofNullable(space.byQualifiedName(it)))
                .flatMap(header -> header.node().methods.stream())
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) == 0 && !it.name.startsWith("<"))
                .map(it -> owner + "." + it.name);
        return Stream.concat(
                methods,
                classes()
                        .map(it -> !text.isEmpty() && Character.isLowerCase(text.charAt(0))
                                ? it
                                : Imports.simpleName(it)));
    }
}
