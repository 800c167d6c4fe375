/**
 * Makes a compiled unit runnable in the live JVM. {@code Linker} is the way in.
 *
 * <p>The unit's methods are <i>lifted</i> out of the stub into a new <i>host</i> class. A class's <i>logical</i> name
 * is the one that later input knows it by. A <i>live</i> variable is read and assigned in the frame itself, rather than
 * passed as a copy.
 */
package io.rtdebug.console.eval.link;
