/**
 * Describes classes and types from their class files, without loading them. The entry point is {@code ClassSpace},
 * which holds the classes that the user's Java input can name at one line of the program.
 *
 * <p>A <i>header</i> is what a class declares, without its code.
 */
package io.rtdebug.console.eval.types;
