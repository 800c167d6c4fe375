package io.rtdebug.console.eval.types;

/**
 * A class that was compiled at the console.
 *
 * @param header the class file as the compiler should see it in later inputs. It has the class's logical name, which is
 *     in {@link #PACKAGE} wherever the class was really defined. It also has the original types, whereas the defined
 *     class has a superclass in place of each type that it has no access to.
 */
public record ConsoleClass(ClassHeader header, Class<?> type) {
    /** The package in which the compiler sees every class that was compiled at the console. */
    public static final String PACKAGE = "rtdebug";
}
