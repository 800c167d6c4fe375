/**
 * What names mean at a line. The way in is {@code Place}: a frame's variables, with the imports and all that was
 * declared at the console.
 *
 * <p>A <i>capture</i> is an outer method's variable of which a lambda or local class holds a copy. A <i>path</i> is a
 * chain of variables, fields and indexes, which can be read without running any code.
 */
package io.rtdebug.console.eval.scope;
