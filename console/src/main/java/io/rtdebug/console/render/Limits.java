package io.rtdebug.console.render;

/**
 * How much of a value to show. Zero means no limit.
 *
 * @param depth levels of objects and containers
 * @param elements of each container
 * @param stringLength characters of each string
 */
public record Limits(int depth, int elements, int stringLength) {
    public Limits withDepth(int newDepth) {
        return new Limits(newDepth, elements, stringLength);
    }
}
