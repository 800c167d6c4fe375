package io.rtdebug.console.render;

/**
 * How much of a value to show. Zero means no limit.
 *
 * @param depth how many levels of nested objects and containers to show
 * @param elements how many elements of each container to show
 * @param stringLength how many characters of each string to show
 */
public record Limits(int depth, int elements, int stringLength) {
    public Limits withDepth(int newDepth) {
        return new Limits(newDepth, elements, stringLength);
    }
}
