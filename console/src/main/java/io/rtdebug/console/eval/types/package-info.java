/**
 * Classes and types as class files describe them, without loading anything. The way in is {@code ClassSpace}: the
 * classes that code at one place can name.
 *
 * <p>A <i>header</i> is what a class declares, without its code.
 */
package io.rtdebug.console.eval.types;
