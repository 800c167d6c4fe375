/**
 * What the code of a probe calls. {@code Bridge} is the way in. The build renames these classes into {@code java.lang},
 * so that every class loader and module can see them.
 *
 * <p>The {@code Marks} <i>sleep</i>, and the bridge is not <i>busy</i>, until something needs probes to report. A <i>spill</i> is a frame's locals, copied out by
 * a probe. A <i>leave</i> is the throwable by which {@code return} and {@code retry} end a method.
 */
package io.rtdebug.agent.boot.bridge;
