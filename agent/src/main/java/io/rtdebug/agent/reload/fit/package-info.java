/**
 * Fits newly compiled classes into the classes that the JVM has loaded, which cannot gain or lose members. That is, it
 * fits a class's <i>source form</i> to its <i>loaded form</i>; {@code io.rtdebug.console.reload} explains these terms.
 * {@code Drafts} collects the classes of one reload. {@code Swap} is the entry point: it either refuses the edit, or
 * prepares all the classes and then hot swaps them.
 *
 * <p>A <i>draft</i> is a class that is being fitted. A draft is <i>carried</i> if its own source has not changed. To
 * <i>link</i> an instruction is to replace it with an {@code invokedynamic} that finds the member at run time. A
 * <i>blank</i> call of a constructor does nothing but satisfy the verifier.
 */
package io.rtdebug.agent.reload.fit;
