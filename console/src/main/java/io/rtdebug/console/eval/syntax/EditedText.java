package io.rtdebug.console.eval.syntax;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A unit's text with the changes that make it compile, and the way back from an offset to what the user typed. */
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

    /** False if that very insertion has been made. */
    public boolean insert(int at, String text) {
        return replace(at, at, text);
    }

    /** Offsets are the original's. Earlier edits within the range are dropped. */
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

    /** Puts text around a range, outside whatever has been put around it before. */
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

    /** @param isEnd whether the offset ends a range, which decides where an offset inside an edit goes */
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
