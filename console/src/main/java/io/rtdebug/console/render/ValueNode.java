package io.rtdebug.console.render;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A value as a tree of text that has not been laid out in lines yet. A node is either a leaf, or a list of children
 * between brackets.
 *
 * @param open the text up to and including the opening bracket; for a leaf, the whole text
 * @param close the text from the closing bracket on; null for a leaf
 */
record ValueNode(
        String open, List<ValueNode> children, @Nullable String close) {
    private static final int DEEPEST_INDENT = 40;

    static ValueNode leaf(String text) {
        return new ValueNode(text, List.of(), null);
    }

    ValueNode labelled(String label) {
        return new ValueNode(label + open, children, close);
    }

    /** Returns this node with some text appended. */
    ValueNode followedBy(String text) {
        return close == null ? leaf(open + text) : new ValueNode(open, children, close + text);
    }

    String oneLine() {
        StringBuilder out = new StringBuilder();
        appendOneLine(out, Integer.MAX_VALUE);
        return out.toString();
    }

    private boolean appendOneLine(StringBuilder out, int limit) {
        out.append(open);
        for (int i = 0; i < children.size() && out.length() <= limit; i++) {
            children.get(i).appendOneLine(out.append(i == 0 ? "" : ", "), limit);
        }
        return out.append(close == null ? "" : close).length() <= limit;
    }

    /** Returns the text on several indented lines: a node that does not fit the width has each child on a new line. */
    String indented(int width) {
        StringBuilder out = new StringBuilder();
        appendIndented(out, 0, width);
        return out.toString();
    }

    private void appendIndented(StringBuilder out, int level, int width) {
        String indent = "  ".repeat(Math.min(level, DEEPEST_INDENT));
        if (children.isEmpty() || appendOneLine(new StringBuilder(), width - indent.length())) {
            out.append(oneLine());
            return;
        }
        out.append(open);
        int column = Integer.MAX_VALUE;
        for (ValueNode child : children) {
            // The leaves of an array or collection share a line until it is full, like words in a paragraph.
            boolean flows = width > 0 && "]".equals(close) && !open.matches(".*\\w\\[") && child.close == null;
            if (flows && column < width - child.open.length() - 2) {
                out.append(' ');
                column += child.open.length() + 2;
            } else {
                out.append('\n').append(indent).append("  ");
                column = flows ? indent.length() + child.open.length() + 3 : Integer.MAX_VALUE;
            }
            child.appendIndented(out, level + 1, width);
            out.append(',');
        }
        out.setLength(out.length() - 1);
        out.append('\n').append(indent).append(close);
    }
}
