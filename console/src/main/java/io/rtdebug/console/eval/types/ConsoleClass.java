package io.rtdebug.console.eval.types;

/**
 * A class that was compiled at the console.
 *
 * @param header the class as the compiler is to see it: under its logical name, with no type erased
 */
public record ConsoleClass(ClassHeader header, Class<?> type) {
    /** The package of every logical name. */
    public static final String PACKAGE = "rtdebug";
}
