/**
 * Makes a compiled unit (one declaration, statement or expression) runnable in the running JVM. {@code Linker} is the
 * entry point.
 *
 * <p>The unit was compiled inside a <i>stub</i>, a generated copy of the frame's class. The unit's methods are
 * <i>lifted</i>, or moved, out of the stub into a new <i>host</i> class. A class's <i>logical</i> name is the name by
 * which Java typed later refers to that class. A <i>live</i> variable is read and assigned in the frame itself, rather
 * than passed as a copy.
 */
package io.rtdebug.console.eval.link;
