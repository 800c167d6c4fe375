/**
 * Runs edited code. {@code Reloader} is the entry point of the {@code reload} command, and {@code Restart} of
 * {@code restart}. A reload finds the files that have changed. The subpackage {@code build} then compiles them,
 * {@code match} compares them with the running code, and {@code fit} hot swaps them in.
 *
 * <p>The run-time half of reload is {@code io.rtdebug.console.reload}, which is in the console module because the
 * evaluator of code typed at the console needs it.
 *
 * <p>A <i>target</i> is the class loader, and the folder or jar, that a file's classes belong to. A <i>dependent</i> is
 * a file that has not changed, but may compile to different code because another file has changed.
 */
package io.rtdebug.agent.reload;
