/**
 * What reloads have made of the program's classes, for the code that runs afterwards and for the console. {@code Edits}
 * is the way in, and {@code EditedMembers} reaches a member wherever it now is.
 *
 * <p>The JVM lets no loaded class gain or lose a member, so an edited class has two forms: its <i>source</i> form, as
 * last compiled, and its <i>loaded</i> form, whose methods are <i>slots</i> that can take new code. A method that fits no
 * slot has its <i>home</i> in a <i>companion</i>, a class beside its <i>host</i>. A member is <i>plain</i> if both
 * forms agree on it. A <i>forwarder</i> is a slot that only passes the call on.
 */
package io.rtdebug.console.reload;
