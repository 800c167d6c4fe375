package io.rtdebug.console.eval.types;

/**
 * A class that was compiled at the console.
 *
 * @param header the class file as the compiler should see it in later inputs. This file puts the class in
 *     {@link #PACKAGE}, whichever package the class was really defined in. It also has the types that the compiler
 *     wrote. In the loaded class, {@code type}, each type that the class may not access has been replaced by a
 *     superclass of that type.
 */
public record ConsoleClass(ClassHeader header, Class<?> type) {
    /** The package in which the compiler sees every class that was compiled at the console. */
    public static final String PACKAGE = "rtdebug";
}
