/**
 * Describes classes and types from their class files, without loading them. The entry point is {@code ClassSpace},
 * which holds the classes that Java typed at one line of the program can name.
 *
 * <p>A <i>header</i> is what a class declares, without its code.
 */
package io.rtdebug.console.eval.types;
