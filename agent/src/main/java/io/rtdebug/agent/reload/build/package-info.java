/**
 * Compiles source files as their project's build would. {@code ProjectCompiler} is the entry point. The build tool is
 * never run: its build files are read, and the libraries that they name are looked up in the tool's local cache.
 */
package io.rtdebug.agent.reload.build;
