/**
 * Turns values into text, without printing it. {@code Renderer} is the way in.
 *
 * <p>A value is shown on a <i>line</i>, by its own {@code toString}, or as a <i>dump</i> of its fields. Either way it
 * is first walked into <i>nodes</i>, which are then laid out.
 */
package io.rtdebug.console.render;
