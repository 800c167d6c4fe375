/**
 * Works out what names mean at a line of the program. The entry point is {@code Place}, which holds a frame's
 * variables, the imports, and everything that was declared at the console.
 *
 * <p>A <i>capture</i> is a variable of an enclosing method of which a lambda or local class holds a copy. A <i>path</i>
 * is a chain of variables, fields and indexes, which can be read without running any code.
 */
package io.rtdebug.console.eval.scope;
