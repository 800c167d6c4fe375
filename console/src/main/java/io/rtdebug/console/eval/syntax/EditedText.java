package io.rtdebug.console.eval.syntax;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A piece of Java that the user typed, together with the edits that make it compile. It can map an offset in the edited
 * text back to an offset in what the user typed.
 */
public final class EditedText {
    private final String original;
    private final List<Edit> edits = new ArrayList<>();

    private record Edit(int start, int end, String text) {}

    public EditedText(String original) {
        this.original = original;
    }

    public EditedText copy() {
        EditedText copy = new EditedText(original);
        copy.edits.addAll(edits);
        return copy;
    }

    public String original() {
        return original;
    }

    /** Inserts text at an offset of the original. Returns false if the same insertion has already been made. */
    public boolean insert(int at, String text) {
        return replace(at, at, text);
    }

    /**
     * Replaces a range of the original text, and drops earlier edits within that range. Returns false if the same
     * replacement has already been made.
     */
    public boolean replace(int start, int end, String text) {
        Edit edit = new Edit(start, end, text);
        if (edits.contains(edit)) {
            return false;
        }
        edits.removeIf(old -> start < end && old.start() >= start && old.end() <= end);
        edits.add(edit);
        edits.sort(Comparator.comparingInt(Edit::start).thenComparingInt(Edit::end));
        return true;
    }

    /** Inserts text before and after a range, outside any text that was put around the range earlier. */
    public void surround(int start, int end, String before, String after) {
        edits.add(0, new Edit(start, start, before));
        edits.add(new Edit(end, end, after));
        edits.sort(Comparator.comparingInt(Edit::start).thenComparingInt(Edit::end));
    }

    public String text() {
        StringBuilder text = new StringBuilder();
        int at = 0;
        for (Edit edit : edits) {
            text.append(original, at, edit.start()).append(edit.text());
            at = edit.end();
        }
        return text.append(original, at, original.length()).toString();
    }

    /**
     * Converts an offset in the edited text to an offset in the original.
     *
     * @param isEnd whether the offset is the end of a range. If so, an offset inside an edit maps to the end of the
     *     replaced text; otherwise it maps to the start.
     */
    public int toOriginal(int offset, boolean isEnd) {
        int shift = 0;
        for (Edit edit : edits) {
            if (offset <= edit.start() + shift) {
                break;
            }
            if (offset < edit.start() + shift + edit.text().length()) {
                return isEnd ? edit.end() : edit.start();
            }
            shift += edit.text().length() - (edit.end() - edit.start());
        }
        return Math.max(0, Math.min(offset - shift, original.length()));
    }
}
