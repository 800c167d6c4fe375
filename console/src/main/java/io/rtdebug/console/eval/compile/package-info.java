/**
 * Compiles one unit with ECJ. {@code UnitCompiler} is the way in; {@code FileCompiler} takes whole files, for
 * {@code reload}.
 *
 * <p>The <i>stub</i> is the frame's top-level class written out with headers only, so that the unit can stand at its
 * true place. The <i>wrapper</i> is the method around the unit. An <i>attempt</i> is one run of ECJ; after one that
 * fails, a <i>repair</i> may allow more than Java does, as by <i>opening</i> a private member under an alias.
 */
package io.rtdebug.console.eval.compile;
