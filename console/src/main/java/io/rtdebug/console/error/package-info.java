/**
 * What the user is told when something fails. A {@code Refusal} is bad input, or something that cannot be done, and its
 * message names the cause and the mend. {@code Thrown} carries an exception that the user's own Java has thrown.
 */
package io.rtdebug.console.error;
