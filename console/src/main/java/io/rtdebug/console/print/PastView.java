package io.rtdebug.console.print;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Renderer;
import io.rtdebug.console.render.Style;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints where the user is while moving backwards and forwards through a thread's recorded execution. */
public final class PastView {
    private static final int DEEPEST_INDENT = 20;
    private static final int LONGEST_SOURCE = 60;
    private static final int LONGEST_VALUE = 80;

    private final CurrentStop current;
    private final StopBanner banner;
    private final SourceView source;
    private final Printer out;

    public PastView(CurrentStop current, StopBanner banner, SourceView source, Printer out) {
        this.current = current;
        this.banner = banner;
        this.source = source;
        this.out = out;
    }

    public void showPresent() {
        banner.showAgain(Objects.requireNonNull(current.stop()));
    }

    /**
     * Prints the place in the program that a move through the recorded execution has led to.
     *
     * @param move a move that has already been made
     */
    public void show(Moment.Move move) {
        show(move, () -> {
            if (move.cause() != null && move.cause().spec().location() instanceof Location.Field field) {
                out.line(field.className() + "." + field.field() + " is about to be written");
            }
            for (Moment.Effect value : move.values()) {
                out.line((value.label().equals("$ex") ? "exception: " : value.label() + " ==> ") + text(value));
            }
        });
    }

    public void show(Moment.Origin origin, String path) {
        show(origin.move(), () -> {
            out.line(path + (origin.old() == null ? " gets its value here" : " is written here"));
            Stream.of(origin.old(), origin.written())
                    .filter(Objects::nonNull)
                    .forEach(it -> out.line(it.label() + " ==> " + text(it)));
        });
    }

    private void show(Moment.Move move, Runnable reasons) {
        if (move.to().isPresent()) {
            showPresent();
            reasons.run();
            out.line(Style.FAINT, "  (" + (move.remark() == null ? "" : move.remark() + "; ") + "this is the present)");
            return;
        }
        Frame frame = current.requireFrame();
        banner.follow(frame);
        out.line(Style.BOLD, "Back at " + Listing.position(frame) + " in " + Listing.method(frame));
        reasons.run();
        if (move.remark() != null) {
            out.line(Style.CURRENT, "note: " + move.remark());
        }
        source.showFrame();
        banner.showDisplays();
    }

    /**
     * Prints a trail: the lines that ran most recently, each with the values that it produced.
     *
     * @param asked how many lines the user asked for
     */
    public void show(List<Moment.Line> trail, int asked) {
        if (trail.size() < asked) {
            out.line(Style.FAINT, "  (the record starts here)");
        }
        int least = trail.stream().mapToInt(Moment.Line::depth).min().orElse(0);
        List<String> starts = trail.stream()
                .map(it -> "  ".repeat(Math.min(it.depth() - least, DEEPEST_INDENT)) + Listing.position(it.frame())
                        + "  " + cut(source.textOfLine(it.frame()), LONGEST_SOURCE))
                .toList();
        int width = starts.stream().mapToInt(String::length).max().orElse(0);
        for (int row = 0; row < trail.size(); row++) {
            Moment.Line line = trail.get(row);
            String effects = Stream.of(
                            line.arguments().isEmpty()
                                    ? ""
                                    : Listing.method(line.frame()) + "(" + brief(line.arguments()) + ")",
                            brief(line.effects()))
                    .filter(it -> !it.isEmpty())
                    .collect(Collectors.joining(", "));
            out.line(
                    effects.isEmpty()
                            ? starts.get(row).stripTrailing()
                            : starts.get(row)
                                    + " ".repeat(width - starts.get(row).length()) + "  | " + effects);
        }
    }

    private String brief(List<Moment.Effect> effects) {
        return effects.stream().map(it -> it.label() + " " + brief(it)).collect(Collectors.joining(", "));
    }

    private String brief(Moment.Effect effect) {
        String text = text(effect);
        String shown = cut(text, LONGEST_VALUE);
        return shown + (text.contains(Renderer.NOW) && !shown.contains(Renderer.NOW) ? Renderer.NOW : "");
    }

    private String text(Moment.Effect effect) {
        return effect.isAvailable() ? out.describe(effect.value(), effect.past()) : "<unavailable>";
    }

    private static String cut(String text, int length) {
        return text.length() > length ? text.substring(0, length) + "..." : text;
    }
}
