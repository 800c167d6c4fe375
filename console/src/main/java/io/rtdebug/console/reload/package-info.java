/**
 * The run-time half of reload: it records what reloads have made of the program's classes, for the reloaded code and
 * for the console. {@code Edits} is the entry point, and {@code EditedMembers} finds a member wherever a reload has put
 * it.
 *
 * <p>The JVM lets no loaded class gain or lose a member, so an edited class has two forms. Its <i>source form</i> is
 * the class as last compiled. Its <i>loaded form</i> is the class as the JVM has it, whose methods are <i>slots</i>
 * that can be given new code. A method that fits no slot has its <i>home</i> in a <i>companion</i>, a helper class
 * beside the original class, which is called the <i>host</i>. A member is <i>plain</i> if both forms agree on it. A
 * <i>forwarder</i> is a slot that only passes the call on.
 */
package io.rtdebug.console.reload;
