/**
 * Fits the source form of classes to their loaded form; {@code io.rtdebug.console.reload} has those words. {@code Drafts}
 * collects the classes of one reload, and {@code Swap} is the way in: it refuses, or prepares and then takes them all.
 *
 * <p>A <i>draft</i> is a class that is being fitted. One is <i>carried</i> if its own source has not changed. To
 * <i>link</i> an instruction is to replace it by a call site that finds the member at run time. A <i>blank</i> call of a
 * constructor does nothing but satisfy the verifier.
 */
package io.rtdebug.agent.reload.fit;
