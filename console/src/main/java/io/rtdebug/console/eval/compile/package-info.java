/**
 * Compiles one unit (a declaration, statement or expression) with the Eclipse compiler, ECJ. {@code UnitCompiler} is
 * the entry point. {@code FileCompiler} compiles whole files, for the {@code reload} command.
 *
 * <p>The <i>stub</i> is generated source for the frame's top-level class, with declarations but no method bodies, so
 * that the unit can be compiled in the same lexical scope as the frame's code. The <i>wrapper</i> is the generated
 * method around the unit. An <i>attempt</i> is one run of ECJ. After a failed attempt, a <i>repair</i> may allow more
 * than Java does, for example by <i>opening</i> a private member: adding a public copy of it under an alias.
 */
package io.rtdebug.console.eval.compile;
