package io.rtdebug.console.command;

import io.rtdebug.console.eval.scope.Imports;
import io.rtdebug.console.operation.ClassResolver;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.Completions;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Completes a breakpoint location, such as {@code Cart.java:17} or {@code Cart.total}, and the condition after it. */
public final class LocationCompleter implements Completer {
    private final ClassResolver classes;
    private final JavaOperations java;

    public LocationCompleter(ClassResolver classes, JavaOperations java) {
        this.classes = classes;
        this.java = java;
    }

    @Override
    public Completions complete(String text) {
        Matcher code = Pattern.compile("(?s)(.*(?:^if |\\sif |\\{))([^}]*)").matcher(text);
        if (code.matches()) {
            return java.complete(code.group(2)).shift(code.end(1));
        }
        if (text.contains(" ")) {
            return Completions.ofWords(text, List.of("if"));
        }
        return Completions.ofWords(
                text, Stream.concat(files().map(it -> it + ":"), members(text)).toList());
    }

    /** Returns the names of the program's source files. */
    Stream<String> files() {
        return classes.applicationClasses().map(it -> Imports.simpleName(it) + ".java");
    }

    /**
     * Returns the program's class names: qualified names if the text starts in lower case, as a package name does, and
     * otherwise simple names. If the text is a class name and a dot, also returns that class's methods.
     */
    Stream<String> members(String text) {
        String owner = text.substring(0, Math.max(text.lastIndexOf('.'), 0));
        Stream<String> methods = classes.methodNames(owner).map(it -> owner + "." + it);
        return Stream.concat(
                methods,
                classes.applicationClasses()
                        .map(it -> !text.isEmpty() && Character.isLowerCase(text.charAt(0))
                                ? it
                                : Imports.simpleName(it)));
    }
}
