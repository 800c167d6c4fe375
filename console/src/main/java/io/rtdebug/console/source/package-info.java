/**
 * Finds source files, and reads their structure without a compiler. {@code Sources} is the entry point.
 *
 * <p>A <i>root</i> is a folder or jar that may hold source. An <i>outline</i> tells where a file's statements and
 * methods lie.
 */
package io.rtdebug.console.source;
