package io.rtdebug.console.command;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The paused thread's frames. */
final class StackCommands {
    private final Context context;

    StackCommands(Context context) {
        this.context = context;
    }

    List<Command> commands() {
        return List.of(Command.of("where", "", "show the stack, innermost frame first", arguments -> where())
                .withShortNames("T", "bt")
                .withExample("where"));
    }

    private void where() {
        context.requireFrame();
        IntStream.range(0, context.frames().size()).forEach(this::print);
    }

    private void print(int level) {
        Frame frame = context.frameAt(level);
        boolean selected = level == context.level();
        String line = String.format(
                Locale.ROOT,
                "%s%3d  %s.%s(%s)",
                selected ? "->" : "  ",
                level,
                frame.declaringClass().getName(),
                frame.methodName(),
                Listing.position(frame));
        context.out.line(
                selected ? Style.BOLD : frame.declaringClass().getClassLoader() == null ? Style.FAINT : Style.PLAIN,
                line);
    }
}
