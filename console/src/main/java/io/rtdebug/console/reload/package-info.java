/**
 * The part of reloading (hot swap) that is needed while the program runs. It keeps track of how reloads have changed
 * the program's classes, which both the reloaded code and the console need to know. {@code Edits} is the entry point,
 * and {@code EditedMembers} finds a member wherever a reload has put it.
 *
 * <p>The JVM lets no loaded class gain or lose a member, so an edited class has two forms. Its <i>source form</i> is
 * the class as last compiled. Its <i>loaded form</i> is the class as the JVM has it, whose methods are <i>slots</i>
 * that can be given new code. A method that fits no slot has its <i>home</i> in a <i>companion</i>, a helper class
 * beside the original class. The original class is called the <i>host</i>. A member is <i>plain</i> if both forms agree
 * on it. A <i>forwarder</i> is a slot that only passes the call on.
 */
package io.rtdebug.console.reload;
