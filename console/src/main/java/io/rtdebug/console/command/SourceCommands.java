package io.rtdebug.console.command;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.operation.ClassResolver;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.SourceView;
import io.rtdebug.console.source.SourceDeclarations;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.SourceOutline;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The commands that list and search source code. */
public final class SourceCommands {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,9})\\s*[-,]\\s*(\\d{1,9})");

    private final ClassResolver classes;
    private final LocationCompleter locations;
    private final Printer out;
    private final SourceView view;
    private String lastSearch = "";

    public SourceCommands(SourceView view, ClassResolver classes, LocationCompleter locations, Printer out) {
        this.view = view;
        this.classes = classes;
        this.locations = locations;
        this.out = out;
    }

    public List<Command> commands() {
        return List.of(
                Command.of("list", "[RANGE|METHOD|-|.]", "show source", this::list)
                        .withShortNames("l")
                        .withDetails(
                                "Alone, it shows the lines around the current one, and then the next. - goes back, and . to the current line.\nA RANGE is A-B, or one line to show with those around it.")
                        .withExample("list 10-30")
                        .withCompleter(
                                text -> Completions.ofWords(text, new SourceDeclarations(view.file()).methodNames())),
                Command.of("file", "[NAME]", "choose the file for list and search; alone, show which it is", this::file)
                        .withShortNames("f")
                        .withDetails("NAME is a file or a class.")
                        .withExample("file Cart.java")
                        .withCompleter(text ->
                                Completions.ofWords(text, locations.files().toList())),
                Command.of(
                                "search",
                                "[-b] [REGEX]",
                                "find the next line that matches, or with -b the one before",
                                this::search)
                        .withDetails("It goes round the end of the file. Without a REGEX it repeats the last search.")
                        .withExample("search total \\+="));
    }

    private void list(String arguments) {
        Matcher range = RANGE.matcher(arguments);
        if (arguments.isEmpty()) {
            view.listNext();
        } else if (arguments.equals("-")) {
            view.listPrevious();
        } else if (arguments.equals(".")) {
            view.listCurrent();
        } else if (range.matches()) {
            int first = Integer.parseInt(range.group(1));
            int last = Integer.parseInt(range.group(2));
            if (last < first) {
                throw new Refusal("the range " + arguments + " runs backwards; write " + last + "-" + first);
            }
            view.listLines(first, last);
        } else if (Arguments.isNumber(arguments)) {
            view.listAround(view.file().rowNear(Integer.parseInt(arguments)));
        } else if (arguments.matches(".+:\\d{1,9}")) {
            view.choose(classes.sourceFile(arguments.substring(0, arguments.lastIndexOf(':'))));
            list(arguments.substring(arguments.lastIndexOf(':') + 1));
        } else {
            listMethod(arguments);
        }
    }

    private void listMethod(String name) {
        int dot = name.lastIndexOf('.');
        SourceFile file = dot < 0 ? view.file() : classes.sourceFile(name.substring(0, dot));
        List<SourceOutline.Lines> methods = new SourceDeclarations(file).methods(name.substring(dot + 1));
        if (methods.isEmpty()) {
            throw new Refusal(file.name() + " has no method " + name.substring(dot + 1)
                    + "; write a method's name, or lines as 10-30");
        }
        if (dot >= 0) {
            view.choose(file);
        }
        methods.forEach(view::list);
    }

    private void file(String name) {
        if (!name.isEmpty()) {
            view.choose(classes.sourceFile(name));
        }
        out.line(view.file().name() + " (" + view.file().lines().size() + " lines)");
    }

    private void search(String arguments) {
        boolean backwards = Arguments.split(arguments).get(0).equals("-b");
        String regex = backwards ? Arguments.split(arguments).get(1) : arguments;
        lastSearch = Arguments.required(regex.isEmpty() ? lastSearch : regex, "search [-b] REGEX");
        if (!view.search(Arguments.pattern(lastSearch), backwards)) {
            throw new Refusal("no line of " + view.file().name() + " matches " + lastSearch
                    + "; 'file NAME' chooses another file");
        }
    }
}
