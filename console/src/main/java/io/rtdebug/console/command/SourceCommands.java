package io.rtdebug.console.command;

import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.source.SourceOutline;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reading source. */
final class SourceCommands {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,9})\\s*[-,]\\s*(\\d{1,9})");

    private final SourceView view;

    SourceCommands(Context context) {

        this.view = context.view;
    }

    List<Command> commands() {
        return List.of(Command.of("list", "[RANGE|LINE|-|.]", "show source", this::list)
                .withShortNames("l")
                .withDetails(
                        "Alone, it shows the lines around the current one, and then the next. - goes back, and . to the current line.")
                .withExample("list 10-30"));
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
            view.list(new SourceOutline.Lines(first, last));
        } else {
            view.listAround(Arguments.number(arguments, "a line"));
        }
    }
}
