/**
 * Turns values into text, without printing it. {@code Renderer} is the entry point.
 *
 * <p>A value is shown either on one <i>line</i>, using its own {@code toString}, or as a <i>dump</i> of its fields.
 * Either way it is first converted into a tree of <i>nodes</i>, which is then laid out.
 */
package io.rtdebug.console.render;
