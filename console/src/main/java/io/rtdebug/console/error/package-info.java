/**
 * The failures that are reported to the user. A {@code Refusal} reports bad input, or a request that cannot be carried
 * out, and its message gives the cause and how to fix it. {@code Thrown} wraps an exception that the user's own Java
 * has thrown.
 */
package io.rtdebug.console.error;
