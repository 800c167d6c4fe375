package io.rtdebug.console.render;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.reload.SourceFrame;
import io.rtdebug.console.source.SourceRoots;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;

/** Formats a call stack as numbered lines. */
public final class FrameLines {
    /**
     * Matches the classes of test runners and proxies. The stack frames of these classes only pass a call on from one
     * part of the user's code to another.
     */
    private static final Pattern PLUMBING = Pattern.compile(
            "(org\\.junit|junit\\.framework|org\\.testng|org\\.apache\\.maven\\.surefire|(worker\\.)?org\\.gradle|org\\.mockito\\.internal"
                    + "|org\\.springframework\\.(aop|cglib|transaction\\.interceptor|test\\.context))\\..*|.*(\\$\\$SpringCGLIB|\\$\\$EnhancerBy|\\$MockitoMock|\\$HibernateProxy|\\$Proxy\\d).*");

    private FrameLines() {}

    /**
     * One frame of a stack.
     *
     * @param position the file and line, such as {@code Cart.java:17}
     */
    public record Entry(String className, String method, String position, boolean isJdk) {
        public static Entry of(Frame actual) {
            Frame frame = SourceFrame.of(actual);
            return new Entry(
                    frame.declaringClass().getName(),
                    frame.methodName(),
                    Listing.position(frame),
                    SourceRoots.isJdk(frame.declaringClass()));
        }

        public static Entry of(StackTraceElement frame) {
            String file = Objects.requireNonNullElse(frame.getFileName(), "Unknown Source");
            return new Entry(
                    Edits.hostName(frame.getClassName()),
                    frame.getMethodName(),
                    frame.isNativeMethod()
                            ? "Native Method"
                            : file + (frame.getLineNumber() > 0 ? ":" + frame.getLineNumber() : ""),
                    FrameLines.isJdk(frame));
        }

        @Override
        public String toString() {
            return className + "." + method + "(" + position + ")";
        }
    }

    /** One line to print. */
    public record Line(Style style, String text) {}

    public static boolean isJdk(StackTraceElement frame) {
        return frame.getModuleName() != null && frame.getModuleName().matches("(java|jdk)\\..*");
    }

    /** Returns whether the frame belongs to the JDK, a proxy or a test runner. */
    public static boolean isPlumbing(Entry frame) {
        return frame.isJdk() || PLUMBING.matcher(frame.className()).matches();
    }

    public static Line line(Entry frame, int level, boolean isSelected) {
        return new Line(
                isSelected ? Style.BOLD : frame.isJdk() ? Style.FAINT : Style.PLAIN,
                String.format(Locale.ROOT, "%s%3d  %s", isSelected ? "->" : "  ", level, frame));
    }

    /**
     * Returns the lines that show a whole stack.
     *
     * @param selected the index of the selected frame; negative if no frame is selected
     * @param folds whether consecutive frames of the JDK, proxies and test runners are folded into one line. The
     *     innermost frame is never folded
     */
    public static List<Line> lines(List<Entry> frames, int selected, boolean folds) {
        IntPredicate isFolded = level ->
                folds && level > 0 && level != selected && level < frames.size() && isPlumbing(frames.get(level));
        List<Line> lines = new ArrayList<>();
        for (int level = 0; level < frames.size(); ) {
            int end = level;
            while (isFolded.test(end)) {
                end++;
            }
            if (end - level > 1) {
                lines.add(new Line(
                        Style.FAINT,
                        String.format(
                                Locale.ROOT,
                                "       ... frames %d to %d, of the JDK, proxies or a test runner; add 'all' to see them",
                                level,
                                end - 1)));
                level = end;
            } else {
                lines.add(line(frames.get(level), level, level == selected));
                level++;
            }
        }
        return lines;
    }
}
